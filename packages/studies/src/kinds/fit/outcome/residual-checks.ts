// The intervals assume independent errors in the stated ratios, around a model that is right. The residuals can deny each.
import { byName, type Compared, rootMeanSquare } from "./compared";

const LEAST_POINTS = 5;
const UNEVEN_WEIGHTS = 4;
/** Residuals below this share of the values are the solver's, and say nothing of the data. */
const NEGLIGIBLE = 1e-4;

function weighted({ residual, sd }: Compared): number[] {
  return residual.map((value, i) => value / sd[i]);
}

/** The correlation of each residual with the next one of its run. */
function serialCorrelation(group: readonly Compared[]): { correlation: number; pairs: number } {
  const products = group.map(weighted).flatMap((own) => own.slice(1).map((value, i) => value * own[i]));
  const mean = products.reduce((sum, product) => sum + product, 0) / products.length;
  return { correlation: mean / rootMeanSquare(group.flatMap(weighted)) ** 2, pairs: products.length };
}

export function residualWarnings(all: readonly Compared[]): string[] {
  const warnings: string[] = [];
  const scatters: [name: string, inSd: number][] = [];
  for (const [name, group] of byName(all)) {
    const measured = group.flatMap((one) => one.measured);
    const rms = rootMeanSquare(group.flatMap(({ residual }) => residual));
    if (measured.length < LEAST_POINTS || rms < NEGLIGIBLE * rootMeanSquare(measured)) continue;
    const inSd = rootMeanSquare(group.flatMap(weighted));
    scatters.push([name, inSd]);
    const mean = measured.reduce((sum, value) => sum + value) / measured.length;
    const { correlation, pairs } = serialCorrelation(group);
    if (rms > rootMeanSquare(measured.map((value) => value - mean)) && inSd > 2) {
      warnings.push(
        `The model follows ${name} no better than a constant would. Check the units, the laws and the starting values.`,
      );
    } else if (correlation > Math.max(0.5, 3 / Math.sqrt(pairs))) {
      warnings.push(
        `The residuals of ${name} run in streaks (each has a correlation of ${Math.min(correlation, 0.99).toFixed(2)} with the next). ` +
          "The model misses something, or the errors drift, so the intervals are too narrow.",
      );
    }
  }
  scatters.sort((a, b) => a[1] - b[1]);
  const [least, most] = [scatters[0], scatters[scatters.length - 1]];
  if (scatters.length > 1 && most[1] > UNEVEN_WEIGHTS * least[1]) {
    const [small, large] = [least, most].map(
      ([name, inSd]) => `${Number(inSd.toPrecision(2))} times its sd for ${name}`,
    );
    warnings.push(
      `The scatter is ${large}, but ${small}. Set each sd near its rms, or the weights and the intervals are off.`,
    );
  }
  return warnings;
}
