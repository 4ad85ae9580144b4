// What a result says of streams, the jacket and stages, and the figures of it.
import type { Simulation } from "@ostwald/crystallizer";
import type { Findings } from "../../findings";
import { addClasses, volumeFractions } from "../../population/population-findings";
import type { Classes, Curve, Figure } from "../../report/figure";
import { inTime, ledgerFigure, populationFigures } from "../../report/population-figures";

function contentsName({ basis }: Simulation): "volume" | "solvent" {
  return basis === "m3" ? "volume" : "solvent";
}

export function addOperation(findings: Findings, simulation: Simulation): void {
  const { basis, history, final, product } = simulation;
  if (history.jacket) {
    findings.value("T", final.T, "K");
    findings.column("history", "jacket", history.jacket, "K");
  }
  if (history.antisolvent) {
    findings.value("antisolvent", final.antisolvent ?? null, "1");
    findings.column("history", "antisolvent", history.antisolvent, "1");
  }
  if (!history.liquid || !final.liquid) return;
  findings.value(contentsName(simulation), final.liquid.held, basis);
  findings.column("history", contentsName(simulation), history.liquid.held, basis);
  findings.column("liquidLedger", "t", history.t, "s");
  for (const [name, column] of Object.entries(history.liquid)) findings.column("liquidLedger", name, column, basis);
  if (!product) return;
  const { flow, crystalFlow, moments, distribution } = product;
  findings.value("residenceTime", flow === null ? null : final.liquid.held / flow, "s");
  findings.value("productCrystalFlow", crystalFlow, "kg/s");
  findings.value("productD43", moments[4] / moments[3], "m");
  if (distribution && distribution !== simulation.distribution) {
    findings.value("productD50", distribution.massPercentiles?.d50 ?? null, "m");
    addClasses(findings, "productDistribution", distribution, "m", `1/${basis}`);
  }
}

/** `concentration` is the unit of c. */
export function addStages(findings: Findings, stages: readonly Simulation[], concentration: string): void {
  const [{ basis }] = stages;
  const names = stages.map((_, i) => `stage ${i + 1}`);
  type Values = Simulation["final"];
  const quantities: [name: string, unit: string, read: (row: Values) => number | null][] = [
    [contentsName(stages[0]), basis, (row) => row.liquid?.held ?? null],
    ["T", "K", (row) => row.T],
    ["c", concentration, (row) => row.c],
    ["S", "1", (row) => row.S],
    ["m0", `1/${basis}`, (row) => row.moments[0]],
    ["m3", `m3/${basis}`, (row) => row.moments[3]],
    ["d43", "m", (row) => row.moments[4] / row.moments[3]],
    ["crystalMass", "kg", (row) => row.ledger.crystals],
  ];
  findings.column("stages", "name", names);
  for (const [name, unit, read] of quantities)
    findings.column(
      "stages",
      name,
      stages.map(({ final }) => read(final)),
      unit,
    );

  const inRows = (
    table: string,
    name: string,
    unit: string | undefined,
    read: (stage: Simulation, i: number) => ArrayLike<number | string | null>,
  ): void =>
    findings.column(
      table,
      name,
      stages.flatMap((stage, i) => Array.from(read(stage, i))),
      unit,
    );
  inRows("stageHistory", "stage", undefined, ({ history }, i) => Array.from(history.t, () => names[i]));
  inRows("stageHistory", "t", "s", ({ history }) => history.t);
  inRows("stageHistory", "T", "K", ({ history }) => history.T ?? Array.from(history.t, () => null));
  inRows("stageHistory", "c", concentration, ({ history }) => history.c);
  inRows("stageHistory", "S", "1", ({ history }) => history.S);
  inRows("stageHistory", "m0", `1/${basis}`, ({ history }) => history.moments[0]);
  inRows("stageHistory", "d43", "m", ({ history: { moments } }) => moments[3].map((m3, row) => moments[4]?.[row] / m3));
  inRows("stageHistory", "crystalMass", "kg", ({ history }) => history.ledger.crystals);
  if (!stages.every(({ distribution }) => distribution)) return;
  const table = "stageDistributions";
  inRows(table, "stage", undefined, ({ distribution }, i) => Array.from(distribution?.count ?? [], () => names[i]));
  for (const edge of ["lower", "upper"] as const)
    inRows(table, edge, "m", ({ distribution }) => distribution?.[edge] ?? []);
  inRows(table, "count", `1/${basis}`, ({ distribution }) => distribution?.count ?? []);
  inRows(table, "volumeFraction", "1", ({ distribution }) =>
    volumeFractions(distribution?.mass ?? new Float64Array(0)),
  );
}

function stageFigures({ stageHistory, stageDistributions }: Findings["tables"]): Figure[] {
  if (!stageHistory) return [];
  const titles = { S: "Supersaturation", d43: "Mean size", crystalMass: "Crystals in the whole vessel" };
  const figures = Object.entries(titles).map(([y, title]): Figure => {
    const series: Curve = { mark: "line", table: "stageHistory", x: "t", y, groupBy: "stage" };
    return {
      title: `${title}, by stage`,
      x: { label: "Time" },
      y: { label: y === "crystalMass" ? "Mass" : y },
      series: [series],
    };
  });
  if (!stageDistributions) return figures;
  const classes = { mark: "density", lower: "lower", upper: "upper", amount: "volumeFraction" } as const;
  const series: Classes = { ...classes, table: "stageDistributions", groupBy: "stage" };
  return [
    { title: "Size distribution by volume, by stage", x: { label: "Size" }, y: { label: "Volume" }, series: [series] },
    ...figures,
  ];
}

export function vesselFigures(tables: Findings["tables"]): Figure[] {
  const { jacket, antisolvent, volume, solvent, ...history } = tables.history;
  const hasTemperature = history.T.some((cell) => cell !== null);
  const common = populationFigures({ ...tables, history }).filter(({ y }) => hasTemperature || y.label !== "T");
  const figures = common.map((figure) => {
    const [first] = figure.series;
    if (jacket && "y" in first && first.y === "T")
      return inTime("history", figure.title, "T", { T: "Vessel", jacket: "Jacket" });
    if (!tables.productDistribution || first.table !== "distribution") return figure;
    return { ...figure, series: [...figure.series, { ...first, table: "productDistribution", label: "Product" }] };
  });
  if (antisolvent) figures.push(inTime("history", "Antisolvent", "Share of the solvent", { antisolvent: "" }));
  if (volume || solvent) {
    const label = volume ? "Volume" : "Solvent";
    const { series } = ledgerFigure(tables.liquidLedger);
    figures.push({
      title: `${label} ledger`,
      x: { label: "Time" },
      y: { label },
      series: series.map((each) => ({ ...each, table: "liquidLedger" })),
    });
  }
  if (!tables.stages) return figures;
  return [
    ...stageFigures(tables),
    ...figures.map((figure) => ({ ...figure, title: `Last stage: ${figure.title.toLowerCase()}` })),
  ];
}
