import type { ElectrostaticsSolution, Medium } from "@ostwald/protein-virial";
import type { Findings } from "../../findings";
import { ANGSTROM, type CentredBody } from "./bodies";

/** From kJ/(mol e). */
const VOLT = 1 / 96.48533212;
const MAP_STEP = 10;
const RADIAN = Math.PI / 180;

/** The surface potential as on a map of the world: each cell takes the vertex that lies most nearly in its direction. */
function addMap(
  { vertices, potential }: ElectrostaticsSolution["surface"],
  { centre }: CentredBody,
  findings: Findings,
): void {
  const directions = Array.from(potential, (_, i) => {
    const offset = centre.map((part, axis) => vertices[3 * i + axis] - part);
    return offset.map((part) => part / Math.hypot(...offset));
  });
  const cells: { west: number; south: number; potential: number }[] = [];
  for (let south = -90; south < 90; south += MAP_STEP) {
    for (let west = -180; west < 180; west += MAP_STEP) {
      const [longitude, latitude] = [(west + MAP_STEP / 2) * RADIAN, (south + MAP_STEP / 2) * RADIAN];
      const [x, y, z] = [
        Math.cos(latitude) * Math.cos(longitude),
        Math.cos(latitude) * Math.sin(longitude),
        Math.sin(latitude),
      ];
      const cosines = directions.map((to) => to[0] * x + to[1] * y + to[2] * z);
      const nearest = cosines.reduce((best, cosine, i) => (cosine > cosines[best] ? i : best), 0);
      cells.push({ west, south, potential: VOLT * potential[nearest] });
    }
  }
  const column = (name: string, cell: (of: (typeof cells)[number]) => number, unit: string): void =>
    findings.column("surfaceMap", name, cells.map(cell), unit);
  column("west", ({ west }) => west, "deg");
  column("east", ({ west }) => west + MAP_STEP, "deg");
  column("south", ({ south }) => south, "deg");
  column("north", ({ south }) => south + MAP_STEP, "deg");
  column("potential", (cell) => cell.potential, "V");
  findings.figures.push({
    title: "Surface potential of the first body alone, in V",
    x: { label: "Longitude, from x about z" },
    y: { label: "Latitude" },
    series: [
      {
        mark: "map",
        table: "surfaceMap",
        xEdges: ["west", "east"],
        yEdges: ["south", "north"],
        weight: "potential",
        linear: true,
      },
    ],
  });
}

export function describeElectrostatics(
  solution: ElectrostaticsSolution,
  first: CentredBody,
  medium: Medium,
  separations: readonly number[],
  findings: Findings,
): void {
  const { surface } = solution;
  findings.value("solvationEnergy", 1000 * solution.solvationEnergy, "J/mol");
  findings.value("errorEstimate", solution.errorEstimate, "1");
  findings.value(
    "netCharge",
    first.body.sites.reduce((sum, { charge }) => sum + charge, 0),
    "e",
  );
  findings.value("area", surface.area * ANGSTROM ** 2, "m2");
  findings.value("volume", surface.volume * ANGSTROM ** 3, "m3");
  if (medium.kappa > 0) findings.value("debyeLength", ANGSTROM / medium.kappa, "m");
  findings.value("panels", solution.cost.panels, "1");
  findings.value("method", solution.method);
  findings.value("status", solution.status);
  findings.warnings.push(...solution.warnings.map(({ message }) => message));
  if (separations.length > 0) {
    findings.column(
      "pair",
      "separation",
      separations.map((value) => Number((value * ANGSTROM).toPrecision(14))),
      "m",
    );
    findings.column(
      "pair",
      "energy",
      solution.pairEnergies.map((energy) => 1000 * energy),
      "J/mol",
    );
    findings.column("pair", "method", solution.pairMethods);
    const isSorted = separations.every((value, k) => k === 0 || value >= separations[k - 1]);
    const marks = isSorted ? (["line", "points"] as const) : (["points"] as const);
    findings.figures.push({
      title: "Pair energy",
      x: { label: "Distance between the centres" },
      y: { label: "Energy" },
      series: marks.map((mark) => ({ mark, table: "pair", x: "separation", y: "energy" })),
    });
  }
  addMap(surface, first, findings);
}
