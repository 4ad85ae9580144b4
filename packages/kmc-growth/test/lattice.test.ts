import { Random } from "@ostwald/numerics";
import { expect, test } from "vitest";
import { SurfaceLattice, surfaceRates } from "../src";
import { errorOf, expectClose, ROOM, ROUGH, statistics } from "./support";

const rates = surfaceRates(ROUGH, ROOM);

/** The model as it is defined, with no lists: every site's rates are summed anew, and null events are drawn. */
function plainRun({ adsorption, sticking, desorption, migration }, size, clock, seconds, random) {
  const heights = new Array(size * size).fill(0);
  const around = (site) => {
    const [x, y] = [site % size, Math.floor(site / size)];
    const steps = [1, size - 1];
    return steps.flatMap((step) => [y * size + ((x + step) % size), ((y + step) % size) * size + x]);
  };
  const neighbours = heights.map((_, site) => around(site));
  for (let time = 0, events = 0; ; events++) {
    const lower = neighbours.map((list, site) => list.filter((other) => heights[other] < heights[site]));
    const own = lower.map(({ length }) => adsorption + desorption[4 - length] + migration[4 - length]);
    const total = own.reduce((a, b) => a + b);
    let x = random.uniform() * total;
    let site = 0;
    while (x >= own[site]) x -= own[site++];
    const adsorbs = x < adsorption;
    const migrates = x >= adsorption + desorption[4 - lower[site].length];
    const isNull = adsorbs ? random.uniform() >= sticking : migrates && lower[site].length === 0;
    if (!isNull || clock === "all") time += random.exponential() / total;
    if (time > seconds) return { heights, events };
    if (isNull) continue;
    heights[site] += adsorbs ? 1 : -1;
    if (migrates) heights[lower[site][random.below(lower[site].length)]]++;
  }
}

test.each(["all", "executed"])("with the clock %s the lattice has the statistics of its plain twin", (clock) => {
  const random = new Random(1);
  const look = (heights, events) => [statistics([...heights]).mean, statistics([...heights]).variance, events];
  const plain = Array.from({ length: 400 }, () => {
    const { heights, events } = plainRun(rates, 3, clock, 1.5, random);
    return look(heights, events);
  });
  const fast = Array.from({ length: 4000 }, (_, stream) => {
    const lattice = new SurfaceLattice(rates, { lattice: 3, clock, stream });
    lattice.advance(1.5);
    return look(lattice.heights(), lattice.cost.events);
  });
  for (const k of [0, 1, 2]) {
    const [a, b] = [plain, fast].map((runs) => statistics(runs.map((run) => run[k])));
    expectClose(b.mean, a.mean, 0, 4 * Math.hypot(a.error, b.error));
  }
});

test("pure deposition is a Poisson process, also when its rate changes", () => {
  const deposition = (adsorption) => surfaceRates({ adsorption, desorption: 0 }, ROOM);
  const counts = Array.from({ length: 3000 }, (_, stream) => {
    const lattice = new SurfaceLattice(deposition(0.1), { lattice: 4, stream });
    lattice.advance(1);
    lattice.setRates(deposition(0));
    lattice.advance(5);
    lattice.setRates(deposition(3));
    lattice.advance(0.1);
    return 16 * lattice.meanHeight;
  });
  const { mean, variance, error } = statistics(counts);
  expectClose(mean, 6.4, 0, 4 * error);
  expectClose(variance, 6.4, 0.11);
});

test("a saved lattice goes on bit for bit, whatever other lattices run between", () => {
  const lattice = new SurfaceLattice(rates, { lattice: 21, seed: 5 });
  lattice.advance(1);
  const saved = structuredClone(lattice.save());
  lattice.advance(1);
  lattice.advanceEvents(1e4);
  const twin = SurfaceLattice.restore(saved);
  twin.advance(1);
  new SurfaceLattice(rates, { lattice: 130 }).advance(0.01);
  twin.advanceEvents(1e4);
  expect(twin.save()).toEqual(lattice.save());
  expect(saved.time).toBe(1);
});

test("the surface does not depend on how the time is cut up", () => {
  const [whole, parts] = [0, 1].map(() => new SurfaceLattice(rates, { lattice: 16 }));
  const grown = whole.advance(2);
  for (let k = 0; k < 16; k++) parts.advance(0.125);
  expect(parts.heights()).toEqual(whole.heights());
  const { mean, variance } = statistics([...whole.heights()]);
  expect(mean).toBe(grown);
  expectClose(whole.roughness() ** 2, (variance * 255) / 256, 1e-12);
});

test("heights go on past 2^31 layers", () => {
  const near = new SurfaceLattice(rates, { lattice: 8 });
  const state = near.save();
  const level = 2 ** 31 - 2;
  const far = SurfaceLattice.restore({ ...state, heights: state.heights.map(() => level), molecules: 64 * level });
  expect(far.advance(10)).toBe(near.advance(10));
  expect(far.heights().map((height) => height - level)).toEqual(near.heights());
});

test("a time that would take too many events is refused at once", () => {
  const lattice = new SurfaceLattice(surfaceRates({ adsorption: 1e30, desorption: 0 }, ROOM));
  expect(errorOf(() => lattice.advance(1)).code).toBe("event-limit");
});

test("bad rates and states are refused", () => {
  expect(errorOf(() => new SurfaceLattice({ ...rates, desorption: [1] })).path).toEqual(["rates", "desorption"]);
  const state = new SurfaceLattice(rates, { lattice: 5 }).save();
  expect(errorOf(() => SurfaceLattice.restore({ ...state, order: state.order.map(() => 0) })).path).toEqual([
    "state",
    "order",
  ]);
  expect(errorOf(() => SurfaceLattice.restore({ ...state, lattice: 6 })).path).toEqual(["state", "heights"]);
});
