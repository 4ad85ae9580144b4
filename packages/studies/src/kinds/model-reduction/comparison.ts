import { ComputationError, type Eigenvalues } from "@ostwald/numerics";
import { eigenvalues, largestSize } from "@ostwald/numerics/internal";
import { type FrequencyPoint, frequencyResponse, type ReducedModel, stepResponse } from "@ostwald/reduced-order";
import type { Findings } from "../../findings";
import type { Figure } from "../../report/figure";
import type { Inputs } from "./inputs";

const FREQUENCIES = 120;
/** The errors cover every pair of an input and an output. The tables hold the first few. */
const MOST_CHANNELS = 3;

/** A pole as a rate of growth and an angular frequency. */
interface Rate {
  readonly growth: number;
  readonly turning: number;
  readonly speed: number;
}

function ratesOf({ real, imaginary }: Eigenvalues, timeStep: number | undefined): Rate[] {
  return Array.from(real, (x, i) => {
    const y = imaginary[i];
    const [growth, turning] = timeStep
      ? [Math.log(Math.max(Math.hypot(x, y), 0.01)) / timeStep, Math.atan2(y, x) / timeStep]
      : [x, y];
    return { growth, turning, speed: Math.hypot(growth, turning) };
  });
}

/** Rounding splits k integrators in a row into poles of about its k-th root. They are put back at rest. */
function withIntegrators(rates: Rate[], fullRates: readonly Rate[], scale: number): Rate[] {
  const count = fullRates.filter(({ speed }) => speed <= 1e-15 * scale).length;
  const reach = scale * Math.min(1e-14 ** (1 / count), 1e-3);
  const slowest = [...rates].sort((a, b) => a.speed - b.speed).slice(0, count);
  return rates.map((rate) =>
    rate.speed <= reach && slowest.includes(rate) ? { growth: 0, turning: 0, speed: 0 } : rate,
  );
}

/** The least and the greatest speed, leaving out integrators. */
function speedRange(rates: readonly Rate[], timeStep: number | undefined): [number, number] {
  const speeds = rates.map(({ speed }) => speed);
  const fastest = Math.max(...speeds) || 1 / (timeStep ?? 1);
  return [Math.min(fastest, ...speeds.filter((speed) => speed > 1e-12 * fastest)), fastest];
}

/** Some time constants of the leading mode, or some periods, and for a stable model its summed lags as well. */
function settlingTime(rates: readonly Rate[], timeStep: number | undefined): number {
  const leading = Math.max(...rates.map(({ growth }) => growth));
  const [slowest] = speedRange(rates, timeStep);
  const lags =
    leading < 0 ? rates.reduce((sum, { growth, speed }) => sum - growth / Math.max(speed, slowest) ** 2, 0) : 0;
  return 2 * lags + 6 / Math.max(Math.abs(leading), slowest / 10);
}

/** Even in the logarithm, with the sharpest resonances added: the error peaks there, between any even points. */
function frequenciesFor(rates: readonly Rate[], timeStep: number | undefined): number[] {
  const [slowest, fastest] = speedRange(rates, timeStep);
  const highest = timeStep ? Math.PI / timeStep : 10 * fastest;
  const lowest = Math.min(slowest, highest) / 50;
  const even = Array.from({ length: FREQUENCIES }, (_, k) => lowest * (highest / lowest) ** ((k + 0.5) / FREQUENCIES));
  const damping = ({ growth, speed }: Rate): number => Math.abs(growth) / speed;
  const sharp = rates.filter((rate) => rate.turning > 0 && damping(rate) > 1e-10 && damping(rate) < 0.2);
  const peaks = sharp
    .sort((a, b) => damping(a) - damping(b))
    .slice(0, FREQUENCIES)
    .map(({ turning }) => turning);
  return [...new Set([...even, ...peaks])].sort((a, b) => a - b);
}

function gains({ real, imaginary }: FrequencyPoint): Float64Array {
  return real.data.map((part, k) => Math.hypot(part, imaginary.data[k]));
}

/** Adds a table with a column for each series and channel. Each series holds, for each row, the channels' values. */
function tabulate(
  findings: Findings,
  table: string,
  x: string,
  inputs: number,
  series: Record<string, Float64Array[]>,
): Figure["series"] {
  const channels = series.full[0].length;
  const shown = Array.from({ length: Math.min(channels, MOST_CHANNELS) }, (_, k) => k);
  return shown.flatMap((k) =>
    Object.entries(series).map(([name, rows]) => {
      const [output, input] = [Math.floor(k / inputs) + 1, (k % inputs) + 1];
      const y = channels === 1 ? name : `${name}Y${output}U${input}`;
      findings.column(
        table,
        y,
        rows.map((row) => row[k]),
      );
      return { mark: "line" as const, table, x, y, label: channels === 1 ? name : `${name}, u${input} to y${output}` };
    }),
  );
}

function relativeGap(gaps: readonly Float64Array[], values: readonly Float64Array[]): number {
  return Math.max(...gaps.map(largestSize)) / Math.max(...values.map(largestSize));
}

/** Compares the responses of the two models to steps and to sine waves. */
export function compare(
  full: NonNullable<Inputs["model"]>,
  { model, poles, isStable }: ReducedModel,
  { end, timeUnit }: Inputs,
  findings: Findings,
): void {
  const { timeStep } = model;
  const fullRates = ratesOf(eigenvalues(full.A.rows, full.A.data.slice()), timeStep);
  const rates = withIntegrators(ratesOf(poles, timeStep), fullRates, largestSize(full.A.data) / (timeStep ?? 1));
  const inputs = model.B.columns;
  try {
    const [exact, reduced] = [full, model].map((one) =>
      stepResponse(one, { end: end ?? settlingTime(rates, timeStep), points: 201 }),
    );
    const series = { full: exact.outputs.map(({ data }) => data), reduced: reduced.outputs.map(({ data }) => data) };
    findings.value(
      "stepError",
      relativeGap(
        exact.outputs.map((y, k) => y.minus(reduced.outputs[k]).data),
        series.full,
      ),
      "1",
    );
    findings.column("step", "t", exact.times, timeUnit);
    findings.figures.push({
      title: "Response to a unit step",
      x: { label: "Time" },
      y: { label: "Output" },
      series: tabulate(findings, "step", "t", inputs, series),
    });
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    findings.value("stepError", null, "1");
    findings.warnings.push("A step response overflows, as one of the models is unstable. Set an earlier time.end.");
  }

  const frequencies = frequenciesFor([...rates, ...fullRates], timeStep);
  const [exact, reduced] = [full, model].map((one) => frequencyResponse(one, frequencies));
  const error = exact.map(({ real, imaginary }, k) =>
    gains({ real: real.minus(reduced[k].real), imaginary: imaginary.minus(reduced[k].imaginary) }),
  );
  const series = { full: exact.map(gains), reduced: reduced.map(gains), error };
  findings.value("gainError", Math.max(...error.map(largestSize)));
  // The responses of an unstable model grow apart, however alike its gains.
  const areStable = isStable && fullRates.every(({ growth }) => growth < 0);
  findings.value("errorEstimate", areStable ? relativeGap(error, series.full) : null, "1");
  if (isStable && !areStable)
    findings.warnings.push(
      "The full model is not stable, but the reduced one is: it lacks the modes that matter most.",
    );
  findings.column("frequency", "frequency", frequencies, timeUnit && "1/s");
  findings.figures.push({
    title: "Frequency response",
    x: { label: "Angular frequency", log: true },
    y: { label: "Gain", log: true },
    series: tabulate(findings, "frequency", "frequency", inputs, series),
  });
}
