import { type Figure, resolveFigure, type StudyResult } from "@ostwald/studies";
import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { Plot } from "../components/plot/plot";
import type { Run } from "../study/changes";

interface FiguresProps {
  result: StudyResult;
  earlier?: readonly Run[];
  /** Default: all. */
  most?: number;
  height?: number;
  /** Stands under the first row of figures, however many fit in it. */
  children?: ComponentChildren;
}

function FigurePlot({ result, earlier, figure, height }: FiguresProps & { figure: Figure }): VNode {
  const { traces, xUnit, yUnit, xRange, yRange, remarks } = useMemo(
    () =>
      resolveFigure(
        result,
        figure,
        earlier?.map((run) => run.result),
      ),
    [result, earlier],
  );
  return (
    <Plot
      title={figure.title}
      x={{ ...figure.x, unit: xUnit, range: xRange }}
      y={{ ...figure.y, unit: yUnit, range: yRange }}
      traces={traces}
      named={figure.series.some((series) => "named" in series && series.named)}
      earlierNames={earlier?.map(({ number }) => `Run ${number}`)}
      remark={remarks.join(" ")}
      height={height}
    />
  );
}

export function Figures(props: FiguresProps): VNode {
  return (
    <div class="figures">
      {props.children && <div class="stack between">{props.children}</div>}
      {props.result.figures.slice(0, props.most).map((figure, i) => (
        <FigurePlot key={`${i} ${figure.title}`} {...props} figure={figure} />
      ))}
    </div>
  );
}
