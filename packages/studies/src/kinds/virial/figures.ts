import type { Figure } from "../../report/figure";

export const AXES = { ionicStrength: "Ionic strength", pH: "pH", temperature: "Temperature" } as const;
export type AxisName = keyof typeof AXES;

const MOST_CURVES = 6;

/** `names` are those of the conditions. */
export function virialFigures(
  axis: AxisName,
  names: readonly string[],
  titrates: boolean,
  isFitted: boolean,
): Figure[] {
  const rows = { table: "curves", x: axis, y: "B2" };
  const count = Math.min(names.length, MOST_CURVES);
  const shown = Array.from(
    { length: count },
    (_, k) => names[Math.round((k * (names.length - 1)) / Math.max(1, count - 1))],
  );
  const figures: Figure[] = [
    {
      title: "Second virial coefficient",
      x: { label: AXES[axis] },
      y: { label: "B2" },
      series: [
        { mark: "line", ...rows, groupBy: "series" },
        { mark: "points", ...rows, label: "computed" },
        { mark: "line", table: "window", x: "condition", y: "B2", label: "crystallization window" },
        ...(isFitted ? [{ mark: "points", table: "measured", x: axis, y: "B2", label: "measured" } as const] : []),
      ],
    },
    {
      title: "Potential of mean force",
      x: { label: "Distance between the centres" },
      y: { label: "W / kT" },
      series: shown.map((label) => ({
        mark: "line",
        table: "meanForce",
        x: "separation",
        y: "energy",
        where: { condition: label },
        label,
      })),
    },
  ];
  const titration: Figure = {
    title: "Titration curve",
    x: { label: "pH" },
    y: { label: "Net charge" },
    series: [
      { mark: "line", table: "titration", x: "pH", y: "netCharge", label: "independent sites" },
      { mark: "points", table: "virial", x: "pH", y: "netCharge", label: "this study" },
    ],
  };
  return titrates ? [...figures, titration] : figures;
}
