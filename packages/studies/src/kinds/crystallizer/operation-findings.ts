// What a result says of streams, the jacket and stages, and the figures of it.
import type { Simulation } from "@ostwald/crystallizer";
import type { SizeClasses } from "@ostwald/pbe-solvers";
import type { Findings } from "../../findings";
import { addClasses, volumeFractions } from "../../population/population-findings";
import type { Classes, Curve, Figure } from "../../report/figure";
import { inTime, ledgerFigure, populationFigures } from "../../report/population-figures";
import type { Cell } from "../../result";

function contentsName({ basis }: Pick<Simulation, "basis">): "volume" | "solvent" {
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
  const { flow, crystalFlow } = product;
  findings.value("residenceTime", flow === null ? null : final.liquid.held / flow, "s");
  findings.value("productCrystalFlow", crystalFlow, "kg/s");
  addProductSizes(findings, simulation);
}

type Sizes = Pick<Simulation, "basis" | "distribution" | "product">;

export function addProductSizes(findings: Findings, { basis, distribution: inVessel, product }: Sizes): void {
  if (!product) return;
  const { moments, distribution } = product;
  findings.value("productD43", moments[4] / moments[3], "m");
  if (distribution && distribution !== inVessel) {
    findings.value("productD50", distribution.massPercentiles?.d50 ?? null, "m");
    addClasses(findings, "productDistribution", distribution, "m", `1/${basis}`);
  }
}

/** A vessel at the end of a run, or at rest. */
interface StageRow extends Pick<Simulation["final"], "T" | "c" | "S" | "moments">, Pick<Simulation, "basis"> {
  readonly held: number | null;
  readonly crystalMass: number;
}

export function stageName(index: number): string {
  return `stage ${index + 1}`;
}

/** `concentration` is the unit of c. */
export function addStageTable(findings: Findings, rows: readonly StageRow[], concentration: string): void {
  const [{ basis }] = rows;
  const quantities: [name: string, unit: string | undefined, read: (row: StageRow, i: number) => Cell][] = [
    ["name", undefined, (_, i) => stageName(i)],
    [contentsName(rows[0]), basis, (row) => row.held],
    ["T", "K", (row) => row.T],
    ["c", concentration, (row) => row.c],
    ["S", "1", (row) => row.S],
    ["m0", `1/${basis}`, (row) => row.moments[0]],
    ["m3", `m3/${basis}`, (row) => row.moments[3]],
    ["d43", "m", (row) => row.moments[4] / row.moments[3]],
    ["crystalMass", "kg", (row) => row.crystalMass],
  ];
  for (const [name, unit, read] of quantities) findings.column("stages", name, rows.map(read), unit);
}

export function addStageDistributions(findings: Findings, stages: readonly Sizes[]): void {
  const all = stages.map(({ distribution }) => distribution).filter((classes) => classes !== null);
  if (all.length < stages.length) return;
  const add = (
    name: string,
    unit: string | undefined,
    read: (classes: SizeClasses, i: number) => ArrayLike<Cell>,
  ): void =>
    findings.column(
      "stageDistributions",
      name,
      all.flatMap((classes, i) => Array.from(read(classes, i))),
      unit,
    );
  add("stage", undefined, ({ count }, i) => Array.from(count, () => stageName(i)));
  for (const edge of ["lower", "upper"] as const) add(edge, "m", (classes) => classes[edge]);
  add("count", `1/${stages[0].basis}`, ({ count }) => count);
  add("volumeFraction", "1", ({ mass }) => volumeFractions(mass));
}

export function addStages(findings: Findings, stages: readonly Simulation[], concentration: string): void {
  const [{ basis }] = stages;
  const rows = stages.map(({ final }) => ({
    ...final,
    basis,
    held: final.liquid?.held ?? null,
    crystalMass: final.ledger.crystals,
  }));
  addStageTable(findings, rows, concentration);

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
  inRows("stageHistory", "stage", undefined, ({ history }, i) => Array.from(history.t, () => stageName(i)));
  inRows("stageHistory", "t", "s", ({ history }) => history.t);
  inRows("stageHistory", "T", "K", ({ history }) => history.T ?? Array.from(history.t, () => null));
  inRows("stageHistory", "c", concentration, ({ history }) => history.c);
  inRows("stageHistory", "S", "1", ({ history }) => history.S);
  inRows("stageHistory", "m0", `1/${basis}`, ({ history }) => history.moments[0]);
  inRows("stageHistory", "d43", "m", ({ history: { moments } }) => moments[3].map((m3, row) => moments[4]?.[row] / m3));
  inRows("stageHistory", "crystalMass", "kg", ({ history }) => history.ledger.crystals);
  addStageDistributions(findings, stages);
}

function stageFigures({ stageHistory, stageDistributions }: Findings["tables"]): Figure[] {
  const titles = { S: "Supersaturation", d43: "Mean size", crystalMass: "Crystals in the whole vessel" };
  const figures = Object.entries(stageHistory ? titles : {}).map(([y, title]): Figure => {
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

export function withProduct(figure: Figure, tables: Findings["tables"]): Figure {
  const [first] = figure.series;
  if (!tables.productDistribution || first.table !== "distribution") return figure;
  const [own, product] = [
    { label: "Vessel", ...first },
    { ...first, table: "productDistribution", label: "Product" },
  ];
  return { ...figure, series: [own, ...figure.series.slice(1), product] };
}

export function vesselFigures(tables: Findings["tables"]): Figure[] {
  const { jacket, antisolvent, volume, solvent, ...history } = tables.history;
  const hasTemperature = history.T.some((cell) => cell !== null);
  const common = populationFigures({ ...tables, history }).filter(({ y }) => hasTemperature || y.label !== "T");
  const figures = common.map((figure) => {
    const [first] = figure.series;
    if (jacket && "y" in first && first.y === "T")
      return inTime("history", figure.title, "T", { T: "Vessel", jacket: "Jacket" });
    return withProduct(figure, tables);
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
  return withStages(figures, tables);
}

/** `figures` are those of the last vessel. */
export function withStages(figures: Figure[], tables: Findings["tables"]): Figure[] {
  if (!tables.stages) return figures;
  return [
    ...stageFigures(tables),
    ...figures.map((figure) => ({ ...figure, title: `Last stage: ${figure.title.toLowerCase()}` })),
  ];
}
