import type { ShapeSimulation } from "@ostwald/crystallizer";
import type { Axis, Figure } from "../../report/figure";

const CLASSES = { lower: "lower", upper: "upper", amount: "count" } as const;

type Line = readonly [column: string, label?: string, table?: string];

function inTime(title: string, label: string, lines: readonly Line[]): Figure {
  const series = lines.map(([y, label, table = "history"]) => ({ mark: "line" as const, table, x: "t", y, label }));
  return { title, x: { label: "Time" }, y: { label }, series };
}

function classes(title: string, x: Axis, table: string, groupBy?: string): Figure {
  const [mark, label] = groupBy
    ? (["cumulative", "Share of the crystals below"] as const)
    : (["density", "Crystals"] as const);
  return { title, x, y: { label }, series: [{ mark, table, ...CLASSES, ...(groupBy && { groupBy }) }] };
}

export function shapeFigures(
  { faces, distributions, momentModel, final }: ShapeSimulation,
  hasPolicies: boolean,
): Figure[] {
  const aspect = { label: `Aspect ratio h${faces[0]}/h${faces[1]}` };
  const ratio = `G${faces[0]}/G${faces[1]}`;
  const isWide = distributions !== null && distributions.size.p90 > 5 * distributions.size.p10;
  const size = { label: `Size h${faces[0]}`, log: isWide };
  const modelled = (column: string): Line[] => (momentModel ? [[column, "moment model", "momentModel"]] : []);
  const byPolicy = (title: string, label: string, y: string): Figure => ({
    ...inTime(title, label, []),
    series: [{ mark: "line", table: "policyHistory", x: "t", y, groupBy: "policy" }],
  });
  const figures = [
    inTime("Shape", aspect.label, [
      ["meanAspect", "mean of the crystals"],
      ["growthRatio", ratio],
      ...modelled("meanAspect"),
    ]),
    inTime("Temperature", "Temperature", [
      ["T", "contents"],
      ["jacket", "jacket"],
    ]),
  ];
  if (distributions) {
    figures.push(
      classes("Shape distribution", aspect, "shapeDistribution"),
      classes("Size distribution", size, "distribution"),
    );
    figures.push(classes("Volume distribution", { label: "Volume", log: isWide }, "volumeDistribution"));
  }
  figures.push(
    inTime(
      "Mean sizes",
      "Size",
      faces.map((name) => [`h${name}`, `h${name}`]),
    ),
    inTime("Concentration", "Concentration", [["c", momentModel && "batch"], ...modelled("c")]),
    inTime("Supersaturation", "Sigma", [["sigma"]]),
  );
  if (final.nucleated > 0 || momentModel) {
    figures.push(
      inTime("Crystals", "Number in the vessel", [
        ["count", "present"],
        ["nucleated", "nucleated"],
        ...modelled("count"),
      ]),
    );
  }
  figures.push(
    {
      title: `Growth ratio ${ratio}`,
      x: { label: "Temperature" },
      y: { label: "Concentration" },
      series: [
        {
          mark: "map",
          table: "ratioMap",
          xEdges: ["TLower", "TUpper"],
          yEdges: ["cLower", "cUpper"],
          weight: "ratio",
          linear: true,
          where: { drawn: 1 },
        },
      ],
    },
    {
      title: "Growth ratio at the first concentration",
      x: { label: "Temperature" },
      y: { label: ratio },
      series: [{ mark: "line", table: "ratioCurve", x: "T", y: "ratio", where: { drawn: 1 } }],
    },
  );
  if (!hasPolicies) return figures;
  return [
    ...figures,
    byPolicy("Policies: mean shape", aspect.label, "meanAspect"),
    byPolicy("Policies: temperature", "Temperature", "T"),
    classes("Policies: shape distribution", aspect, "policyShapes", "policy"),
    classes("Policies: size distribution", size, "policySizes", "policy"),
  ];
}
