import type { Axes } from "./axes";

/** A deviation below this share of the mean is round-off in the moments. */
const NO_SPREAD = 1e-6;

export interface Column {
  readonly name: string;
  readonly values: readonly number[];
  readonly unit?: string;
}

/** The cross moments of some rows, with the means, the deviations and the correlation that follow from them. */
export function momentColumns(
  axes: Axes,
  momentNames: readonly string[],
  moment: (name: string) => number[],
): Column[] {
  const { names } = axes;
  const momentIn = (...factors: number[]): number[] =>
    moment(`m${names.map((_, d) => factors.filter((axis) => axis === d).length).join("")}`);
  const mean = (...factors: number[]): number[] => {
    const number = momentIn();
    return momentIn(...factors).map((sum, row) => sum / number[row]);
  };
  const covariance = (a: number, b: number): number[] => {
    const [ofA, ofB] = [mean(a), mean(b)];
    return mean(a, b).map((product, row) => product - ofA[row] * ofB[row]);
  };

  const columns = momentNames.map((name): Column => ({ name, values: moment(name), unit: axes.momentUnit(name) }));
  const deviations = names.map((name, axis) => {
    const centres = mean(axis);
    const sd = covariance(axis, axis).map((variance, row) =>
      variance <= (NO_SPREAD * centres[row]) ** 2 ? 0 : Math.sqrt(variance),
    );
    const unit = axes.unitOf(axis);
    columns.push({ name: `${name}Mean`, values: centres, unit }, { name: `${name}Sd`, values: sd, unit });
    return sd;
  });
  if (names.length > 2) return columns;
  const correlation = covariance(0, 1).map((value, row) => value / deviations[0][row] / deviations[1][row]);
  return [...columns, { name: "correlation", values: correlation, unit: "1" }];
}
