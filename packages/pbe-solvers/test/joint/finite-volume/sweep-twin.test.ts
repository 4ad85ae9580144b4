import { Random } from "@ostwald/numerics";
import { expect, test } from "vitest";
import { LIMITERS, slopeOf } from "../../../src/finite-volume/limiters";
import { Axis, momentOn } from "../../../src/joint/finite-volume/axis";
import { FLUX_CHOICES } from "../../../src/joint/finite-volume/bands";
import { Cells } from "../../../src/joint/finite-volume/cells";

const [COLUMNS, ROWS] = [23, 70];

/** A sweep of every cell in plain TypeScript. `shareOf(side, i, j)` leaves upwards if `side` is 1. */
function twinSweep(counts, axis, limiter, shareOf, escaped) {
  const inside = (i, j) => i >= 0 && i < COLUMNS && j >= 0 && j < ROWS;
  const at = (i, j) => (inside(i, j) ? counts[j * COLUMNS + i] : 0);
  const next = counts.slice();
  for (const [k, count] of counts.entries()) {
    const [i, j] = [k % COLUMNS, Math.floor(k / COLUMNS)];
    for (const side of [0, 1]) {
      const [di, dj] = [1 - axis, axis].map((step) => step * (2 * side - 1));
      const share = shareOf(side, i, j);
      const rise = slopeOf(LIMITERS[limiter], count - at(i - di, j - dj), at(i + di, j + dj) - count);
      const leaving = share * (count + ((1 - share) * rise) / 2);
      next[k] -= leaving;
      if (inside(i + di, j + dj)) next[k + di + dj * COLUMNS] += leaving;
      else escaped[axis][side][axis ? i : j] += leaving;
    }
  }
  return next;
}

test.each(FLUX_CHOICES)("%s sweeps that skip empty cells agree with a plain sweep of all", (limiter) => {
  const random = new Random(5);
  const axes = [COLUMNS, ROWS].map((cells) => new Axis({ from: 0, to: 3, cells, offset: 2 }));
  const cells = new Cells(axes, 4);
  const sweeps = [true, false].flatMap((full) =>
    [0, 1].map((axis) => {
      const place = (i, j) => (full ? j * cells.pitch + i : axis ? 2 * j : i);
      const [downward, upward] = [0, 1].map(() => {
        const table = cells.table(axis, full);
        for (let k = 0; k < COLUMNS * ROWS; k++) {
          const at = place(k % COLUMNS, Math.floor(k / COLUMNS));
          table.fill(0.45 * random.uniform(), at, at + (axis && !full ? 2 : 1));
        }
        return table;
      });
      const shareOf = (side, i, j) => (side ? upward : downward)[place(i, j)];
      return { axis, full, upward, downward, choice: FLUX_CHOICES.indexOf(limiter), shareOf };
    }),
  );
  let counts = new Float64Array(COLUMNS * ROWS);
  for (const [first, end] of [
    [
      [1, 1],
      [5, 4],
    ],
    [
      [17, 63],
      [22, 69],
    ],
  ]) {
    for (let j = first[1]; j < end[1]; j++)
      for (let i = first[0]; i < end[0]; i++) counts[j * COLUMNS + i] = random.uniform();
    cells.add({ box: { first, end }, counts, origin: 0, pitch: COLUMNS }, 1);
  }
  const escaped = [ROWS, COLUMNS].map((length) => [0, 1].map(() => new Float64Array(length)));
  const expectClose = (found, wanted) =>
    expect(Math.max(...wanted.map((x, k) => Math.abs(x - found(k))))).toBeLessThan(1e-12);
  for (let step = 0; step < 40; step++) {
    const sweep = sweeps[step % 4];
    cells.sweep(sweep);
    if (step === 0) expect(cells.visited).toBeLessThan((COLUMNS * ROWS) / 4);
    counts = twinSweep(counts, sweep.axis, limiter, sweep.shareOf, escaped);
    const found = cells.present.counts;
    expectClose((k) => found[Math.floor(k / COLUMNS) * cells.pitch + (k % COLUMNS)], counts);
  }
  for (const [k, wanted] of escaped.flat().entries()) expectClose((i) => cells.data.escaped.flat()[k][i], wanted);

  cells.census(5, 1);
  const all = { box: { first: [0, 0], end: [COLUMNS, ROWS] }, counts, origin: 0, pitch: COLUMNS };
  for (let k = 0; k < 16; k++)
    expect(cells.moment([k >> 2, k & 3])).toBeCloseTo(momentOn(axes, all, [k >> 2, k & 3]), 9);
});
