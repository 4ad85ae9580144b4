// Writes the matrices and snapshots of the bundled model-reduction examples: a dispersed tube as 40 mixed cells.
import { writeFileSync } from "node:fs";
import { Matrix, stepResponse } from "@ostwald/reduced-order";

const CELLS = 40;
/** The flows to the next cell and back to the one before, in cell volumes per second. */
const [FORWARD, BACK] = [3, 1];

const A = Matrix.of(CELLS, CELLS, (i, j) => {
  if (i !== j) return i === j + 1 ? FORWARD : i === j - 1 ? BACK : 0;
  return i === 0 || i === CELLS - 1 ? -FORWARD : -FORWARD - BACK;
});
const B = Matrix.of(CELLS, 1, (i) => (i === 0 ? FORWARD - BACK : 0));
const C = Matrix.of(1, CELLS, (_, j) => +(j === CELLS - 1));
const { times, outputs } = stepResponse({ A, B }, { end: 40, points: 41 });

function write(name: string, what: string, rows: readonly (readonly (string | number)[])[]): void {
  const text = `# Synthetic: ${what}; made by tools/scripts/synthetic-tube-data.ts\n${rows.map((row) => row.join(",")).join("\n")}\n`;
  writeFileSync(new URL(`../../packages/studies/examples/synthetic-tube-${name}.csv`, import.meta.url), text);
}

write("a", "the state matrix of a tube", A.toArray());
write("b", "the feed enters the first cell", B.toArray());
write("c", "the outlet is the last cell", C.toArray());
write("snapshots", "concentrations after a step in the feed", [
  ["t (s)", ...Array.from({ length: CELLS }, (_, i) => `c${i + 1}`)],
  ...outputs.map(({ data }, k) => [times[k], ...data.map((value) => Number(value.toFixed(6)))]),
]);
