import type { Coexistence, Estimate, VolumeHistogram } from "@ostwald/cell-model-mc";
import type { Findings } from "../../findings";
import type { Figure } from "../../report/figure";

export const DENSITY_AXIS = { label: "Density ρσ³" };
export const PRESSURE_AXIS = { label: "Pressure Pσ³/kT" };

/** Adds NAME and NAMEError to the summary. */
export function addEstimate(findings: Findings, name: string, estimate: Estimate | undefined): void {
  findings.value(name, estimate?.value ?? null, "1");
  findings.value(`${name}Error`, estimate?.standardError ?? null, "1");
}

export function addCost(findings: Findings, { states, sweeps }: Coexistence["cost"]): void {
  findings.value("states", states, "1");
  findings.value("sweeps", sweeps, "1");
}

/** One table of several curves, with a column `phase` that says whose each row is. */
export function addCurves<Key extends string>(
  findings: Findings,
  table: string,
  curves: readonly ({ phase: string } & Record<Key, ArrayLike<number>>)[],
  keys: readonly Key[],
): void {
  findings.column(
    table,
    "phase",
    curves.flatMap((curve) => Array.from(curve[keys[0]], () => curve.phase)),
  );
  for (const key of keys)
    findings.column(
      table,
      key,
      curves.flatMap((curve) => Array.from(curve[key])),
      "1",
    );
}

export function addHistograms(findings: Findings, histograms: readonly ({ phase: string } & VolumeHistogram)[]): void {
  addCurves(findings, "histogram", histograms, ["volumePerParticle", "probabilityDensity"]);
  const volumes = histograms.flatMap(({ volumePerParticle }) => [...volumePerParticle]);
  const log = Math.max(...volumes) > 4 * Math.min(...volumes);
  // On a logarithmic axis it is the probability per unit of ln V that gives equal phases equal areas.
  const perLog = histograms.flatMap(({ probabilityDensity, volumePerParticle }) =>
    Array.from(probabilityDensity, (value, i) => value * volumePerParticle[i]),
  );
  findings.column("histogram", "probabilityPerLog", perLog, "1");
  findings.figures.push({
    title: "Distribution of the volume",
    x: { label: "Volume per particle V/Nσ³", log },
    y: { label: log ? "Probability per unit of ln V" : "Probability density" },
    series: [
      {
        mark: "line",
        table: "histogram",
        x: "volumePerParticle",
        y: log ? "probabilityPerLog" : "probabilityDensity",
        groupBy: "phase",
      },
    ],
  });
}

/** The isotherms, and the path along the field, by which the phases were joined. */
export function addRoute(
  findings: Findings,
  route: Pick<Coexistence, "isotherms" | "occupancy" | "stabilityLimit">,
): void {
  const { isotherms, occupancy, stabilityLimit } = route;
  const temperature = isotherms[0].reducedTemperature;
  const at = temperature === undefined ? "" : ` at kT/ε = ${Number(temperature.toPrecision(4))}`;
  if (temperature !== undefined) findings.value("isothermTemperature", temperature, "1");
  addCurves(findings, "isotherms", isotherms, ["density", "betaPressure"]);
  const series: Figure["series"] = [
    { mark: "line", table: "isotherms", x: "density", y: "betaPressure", groupBy: "phase" },
  ];
  findings.figures.push({ title: `Isotherms${at}`, x: DENSITY_AXIS, y: PRESSURE_AXIS, series });
  if (!occupancy) return;
  addEstimate(findings, "stabilityPressure", stabilityLimit?.betaPressure);
  findings.column("occupancy", "field", occupancy.field, "1");
  findings.column("occupancy", "occupied", occupancy.occupied, "1");
  findings.figures.push({
    title: `Occupancy against field${at}`,
    x: { label: "Field b" },
    y: { label: "Share of cells with one particle" },
    series: [{ mark: "line", table: "occupancy", x: "field", y: "occupied" }],
  });
}
