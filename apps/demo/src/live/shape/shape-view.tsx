import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Plot } from "../../components/plot/plot";
import type { PlotAxis } from "../../components/plot/types";
import { Slider } from "../../components/slider";
import { cameraAt } from "../drawing/camera";
import { BLUE, ORANGE } from "../drawing/colours";
import { Swatches } from "../drawing/keys";
import { Stage } from "../drawing/stage";
import { Layout } from "../layout";
import { useComputation } from "../running/use-computation";
import { useTimeline } from "../running/use-player";
import { drawCrystal } from "./draw-crystal";
import type { ShapeBatchRun, ShapeRequest } from "./shape-worker";

interface Moment {
  run: ShapeBatchRun;
  index: number;
}

const INTERVALS = 240;
const PLAY_SECONDS = 10;
const start = (): Worker => new Worker(new URL("./shape-worker.ts", import.meta.url), { type: "module" });

function Picture({ run: { sizes }, index }: Moment): VNode {
  const [orientation, setOrientation] = useState({ turn: 24, tilt: 21 });
  const draw = useMemo(
    () => drawCrystal(sizes[index], sizes[INTERVALS], cameraAt(orientation)),
    [sizes, index, orientation],
  );
  return (
    <>
      <Swatches colours={{ "(110) faces": BLUE, "(101) faces": ORANGE }} />
      <Stage
        label="The crystal, inside the outline of its final shape"
        draw={draw}
        orientation={orientation}
        onOrient={setOrientation}
      />
    </>
  );
}

function Plots({ run, index }: Moment): VNode {
  const { hours, contents, jacket, aspect, setPoint } = run;
  const soFar = (values: number[]): number[] => values.slice(0, index + 1);
  const x: PlotAxis = { label: "Time", unit: "h", range: [0, hours[INTERVALS]] };
  return (
    <>
      <Plot
        title="Aspect ratio"
        height={190}
        x={x}
        y={{ label: "(110) over (101)", range: [0.7, 1.25] }}
        earlierNames={["Set-point"]}
        traces={[
          { x: soFar(hours), y: soFar(aspect), label: "Crystal" },
          { x: [0, hours[INTERVALS]], y: [setPoint, setPoint], style: 6, earlier: 0 },
        ]}
      />
      <Plot
        title="Temperature"
        height={190}
        x={x}
        y={{ label: "T", unit: "°C", range: [Math.min(...jacket, ...contents), Math.max(...jacket, ...contents)] }}
        traces={[
          { x: soFar(hours), y: soFar(jacket), label: "Jacket", style: 1 },
          { x: soFar(hours), y: soFar(contents), label: "Contents", style: 0 },
        ]}
      />
    </>
  );
}

export default function ShapeView(): VNode {
  const [setPoint, setSetPoint] = useState(0.9);
  const request = { setPoint, intervals: INTERVALS };
  const { answer: run, error, isBusy } = useComputation<ShapeRequest, ShapeBatchRun>(start, request, [setPoint]);
  const timeline = useTimeline(INTERVALS, PLAY_SECONDS, INTERVALS, run !== undefined);
  const { index } = timeline;
  return (
    <Layout
      title="Predictive control shapes a crystal"
      about="The two kinds of face of lysozyme answer differently to temperature, so a controller of the jacket can end a seeded batch at a chosen shape. Each move of the set-point solves the whole batch again."
      example="lysozyme-shape"
      player={timeline}
      controls={
        <>
          <Slider
            label="Set-point of the aspect ratio"
            min={0.7}
            max={1.2}
            step={0.01}
            value={setPoint}
            text={setPoint.toFixed(2)}
            onInput={setSetPoint}
          />
          <Slider
            label="Time"
            min={0}
            max={INTERVALS}
            step={1}
            value={index}
            text={`${(run?.hours[index] ?? 0).toFixed(2)} h`}
            onInput={timeline.seek}
          />
          <p class="hint">
            The preset lysozyme-dilute, with stand-in seeds. Sizes are between opposite faces, and the outline is the
            crystal at the end.
          </p>
        </>
      }
      readings={
        run && {
          "Aspect ratio": run.aspect[index].toFixed(3),
          "Size across (110)": `${run.sizes[index][0].toFixed(1)} µm`,
          "Size across (101)": `${run.sizes[index][1].toFixed(1)} µm`,
          Temperature: `${run.contents[index].toFixed(1)} °C`,
          Concentration: `${run.concentration[index].toFixed(2)} mg/mL`,
        }
      }
      error={error}
      warnings={run?.warnings}
      isStale={isBusy}
      picture={run ? <Picture run={run} index={index} /> : <div class="live-stage" />}
      plots={run && <Plots run={run} index={index} />}
    />
  );
}
