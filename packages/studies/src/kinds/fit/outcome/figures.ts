import { formatNumber } from "../../../report/display";
import type { Figure, Series } from "../../../report/figure";
import { byName, type Compared } from "./compared";

/** Beyond so many, runs and samples get no figures of their own. */
const MOST_APART = 24;

type Selection = Pick<Series, "where" | "groupBy">;

/** An overlay, and the residuals beside it. */
function seriesFigures(title: string, { name, unit, curve }: Compared, rows: Selection): Figure[] {
  const x = { label: "Time" };
  const label = (text: string): Pick<Series, "label"> => (rows.groupBy ? {} : { label: text });
  const series: Series[] = [
    { mark: "points", table: "fitted", x: "t", y: "measured", ...rows, ...label("measured") },
    { mark: "line", table: curve ? "curves" : "fitted", x: "t", y: "model", ...rows, ...label("model") },
  ];
  return [
    { title, x, y: { label: name, unit }, series },
    {
      title: `${title}: residuals`,
      x,
      y: { label: "Measured − model", unit },
      series: [{ mark: "points", table: "fitted", x: "t", y: "residual", ...rows }],
    },
  ];
}

function distributionFigures({ run, t: [t], basis }: Compared, timeUnit: string | undefined): Figure[] {
  const title = `Run ${run} at t = ${formatNumber(t)} ${timeUnit ?? ""}`.trim();
  const rows = { table: "distributions", where: { run, t }, x: "size" };
  const x = { label: "Size", log: true };
  const series: Series[] = [
    { ...rows, mark: "points", y: "measured", label: "measured" },
    { ...rows, mark: "line", y: "model", label: "model" },
  ];
  return [
    { title, x, y: { label: `Share of the ${basis} in the class` }, series },
    {
      title: `${title}: residuals`,
      x,
      y: { label: "Measured − model" },
      series: [{ ...rows, mark: "points", y: "residual" }],
    },
  ];
}

export function fitFigures(all: readonly Compared[], timeUnit: string | undefined): Figure[] {
  const groups = [...byName(all.filter(({ edges }) => !edges))].map(([name, group]) => ({
    name,
    first: group[0],
    runs: [...new Map(group.map((one) => [one.run, one])).values()],
  }));
  const together = groups.flatMap(({ name, first, runs }) =>
    runs.length > 1
      ? seriesFigures(`${name}, all runs`, first, { where: { name }, groupBy: "run" })
      : seriesFigures(`${name}, run ${first.run}`, first, { where: { name } }),
  );
  const apart = groups
    .flatMap(({ runs }) => (runs.length > 1 && runs.length <= MOST_APART ? runs.filter(({ t }) => t.length > 2) : []))
    .flatMap((one) => seriesFigures(`${one.name}, run ${one.run}`, one, { where: { name: one.name, run: one.run } }));
  const samples = all.filter(({ edges }) => edges).slice(0, MOST_APART);
  return [...together, ...samples.flatMap((one) => distributionFigures(one, timeUnit)), ...apart];
}
