import { describe, expect, test } from "vitest";
import {
  continueRun,
  measureConfiguration,
  pairPotential,
  Sampler,
  sampleState,
  sampleStates,
  toExtendedXyz,
} from "../src";
import firstFormat from "./reference/saved-state-1.json";
import {
  codeOf,
  errorOf,
  expectClose,
  expectWithinError,
  HARD_SPHERES,
  IDEAL,
  LJ,
  ONE_THREAD,
  rejection,
} from "./support";

const TABLE = pairPotential((r) => 4 * (r ** -12 - r ** -6), { cutoff: 12 });
const STATE = { particles: 108, reducedTemperature: 1.5, betaPressure: 3, field: 0.5 };

function totalEnergy(potential, sampler) {
  const { pairEnergy, tailEnergy } = measureConfiguration(potential, sampler.configuration());
  return pairEnergy + tailEnergy;
}

/** Hard-sphere sweeps at a fixed volume and no field, by a loop over all pairs. */
function plainSweeps({ coordinates, random, steps, edge, particles }, sweeps) {
  const points = Int32Array.from(coordinates);
  const step = BigInt(Math.floor(steps[0] * 2 ** 32)) | 1n;
  let state = (BigInt(random[1]) << 32n) | BigInt(random[0]);
  for (let move = 0; move < sweeps * particles; move++) {
    const i = move % particles;
    state = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
    let bits = BigInt.asUintN(64, (state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n);
    bits = BigInt.asUintN(64, (bits ^ (bits >> 27n)) * 0x94d049bb133111ebn);
    bits ^= bits >> 31n;
    const jitter = (axis) =>
      Number(((((bits >> BigInt(21 * axis)) & 0x1fffffn) * 2n - 0x1fffffn) * step + 0x100000n) >> 21n);
    const trial = [0, 1, 2].map((axis) => points[axis * particles + i] + jitter(axis));
    const along = (axis, j) => ((((trial[axis] - points[axis * particles + j]) | 0) * edge) / 2 ** 32) ** 2;
    let isFree = true;
    for (let j = 0; j < particles && isFree; j++) isFree = j === i || along(0, j) + along(1, j) + along(2, j) >= 1;
    if (isFree) for (const axis of [0, 1, 2]) points[axis * particles + i] = trial[axis];
  }
  return Array.from(points, (point) => point >>> 0);
}

describe("the sampler", () => {
  test.each([
    [32, 0.9],
    [256, 0.8],
    [864, 0.95],
    [1372, 0.2],
  ])("moves %i hard spheres at density %f just as a loop over all pairs does", (particles, startDensity) => {
    const sampler = Sampler.create({
      potential: HARD_SPHERES,
      particles,
      betaPressure: 1,
      startDensity,
      volumeMoves: 0,
    });
    sampler.equilibrate(100);
    const expected = plainSweeps(sampler.save(), 3);
    sampler.advance(3);
    expect(sampler.save().coordinates).toEqual(expected);
  });

  test("never lets hard spheres overlap while the box shrinks to half", () => {
    const sampler = Sampler.create({ potential: HARD_SPHERES, particles: 256, betaPressure: 30, startDensity: 0.3 });
    for (let round = 0; round < 20; round++) {
      sampler.equilibrate(50);
      expect(measureConfiguration(HARD_SPHERES, sampler.configuration()).closestDistance).toBeGreaterThan(1 - 1e-12);
    }
    expect(sampler.density).toBeGreaterThan(0.6);
  });

  test.each([LJ, { ...LJ, n: 12 }, { ...LJ, n: 7 }, TABLE])(
    "keeps the running energy and occupancy of $name $n",
    (potential) => {
      const sampler = Sampler.create({ potential, ...STATE, startDensity: 0.01 });
      sampler.equilibrate(250);
      expectClose(sampler.energy, totalEnergy(potential, sampler), 1e-4);
      expect(sampler.occupied).toBe(measureConfiguration(potential, sampler.configuration()).singlyOccupied / 108);
    },
  );

  test("tunes its steps only while it equilibrates", () => {
    const sampler = Sampler.create({ potential: LJ, ...STATE });
    sampler.equilibrate(1000);
    const { steps } = sampler.save();
    sampler.advance(300);
    expect(sampler.save().steps).toEqual(steps);
    expectClose(sampler.acceptance.displacement, 0.33, 0, 0.06);
    expectClose(sampler.acceptance.volume, 0.4, 0, 0.08);
  });

  test("freezes as the field is raised, without forcing particles together", () => {
    const sampler = Sampler.create({ potential: LJ, ...STATE, field: 0, betaPressure: 1, startDensity: 0.5 });
    sampler.equilibrate(300);
    expect(sampler.occupied).toBeLessThan(0.85);
    sampler.setState({ field: "constrained", betaPressure: 2 });
    for (let round = 0; round < 200 && sampler.occupied < 1; round++) {
      sampler.advance(100);
      expect(sampler.energy).toBeLessThan(-3);
    }
    sampler.setState({ betaPressure: 12 });
    sampler.equilibrate(2000);
    expect(sampler.occupied).toBe(1);
    expect(measureConfiguration(LJ, sampler.configuration()).bondOrder).toBeGreaterThan(0.35);
  });

  test("gives the lattice its known bond order, and writes it as extended XYZ", () => {
    const lattice = Sampler.create({
      potential: IDEAL,
      particles: 32,
      betaPressure: 1,
      startDensity: 0.5,
    }).configuration();
    expectClose(measureConfiguration(IDEAL, lattice).bondOrder, 0.574524, 1e-5);
    const lines = toExtendedXyz(lattice).split("\n");
    expect(lines).toHaveLength(35);
    expect(lines[0]).toBe("32");
    expect(lines[1]).toMatch(
      /^Lattice="4\.0+ 0\.0 0\.0 0\.0 4\.0+ 0\.0 0\.0 0\.0 4\.0+" Properties=species:S:1:pos:R:3 pbc="T T T"$/,
    );
    expect(lines[3]).toBe("Ar 0.000000000 0.000000000 2.000000000");
  });
});

describe("a pair potential of one's own", () => {
  test("gives the energy of the formula that it tabulates, tail included", () => {
    const sampler = Sampler.create({ potential: LJ, ...STATE });
    sampler.equilibrate(100);
    // The table leaves out the tail beyond 12, which is 0.004.
    expectClose(totalEnergy(TABLE, sampler), totalEnergy(LJ, sampler), 0, 0.005);
  });

  test("is refused if its table would be too coarse, but may have steps and a soft pole", () => {
    const lennardJones = (r) => 4 * (r ** -12 - r ** -6);
    for (const range of [{ cutoff: 1000 }, { cutoff: 1e6, core: 0.8 }])
      expect(errorOf(() => pairPotential(lennardJones, range)).path).toEqual(["cutoff"]);
    const stairs = (r) => (r < 1 ? Infinity : r < 1.2 ? 2 : r < 1.7 ? -1 : 0);
    for (const energy of [stairs, (r) => 120 * lennardJones(r), (r) => -Math.log(r / 30), (r) => Math.exp(-r) / r])
      expect(pairPotential(energy, { cutoff: 30 }).cutoff).toBe(30);
  });

  test("has its core where a hard wall stands", () => {
    for (const cutoff of [1.5, 7, 30]) expect(pairPotential((r) => (r < 1 ? Infinity : -1), { cutoff }).core).toBe(1);
  });

  test("gives a dilute square-well gas its energy from the second virial coefficient", async () => {
    const potential = pairPotential(() => -1, { core: 1, cutoff: 1.5 });
    const run = await sampleState(
      { potential, particles: 32, reducedTemperature: 2, betaPressure: 0.002, sweeps: 20000 },
      ONE_THREAD,
    );
    // U/N = -(N - 1)/N p (2π/3)(1.5³ - 1) exp(1/T), to first order in p.
    expectWithinError(run.energy, -(31 / 32) * 0.002 * ((2 * Math.PI) / 3) * 2.375 * Math.exp(0.5), 5e-4);
  });
});

describe("a saved state", () => {
  test.each([IDEAL, HARD_SPHERES, LJ, TABLE])("goes on bit for bit with $name", (potential) => {
    const sampler = Sampler.create({ potential, ...STATE, umbrella: { density: 0.7, spring: 50 } });
    sampler.equilibrate(70);
    const copy = Sampler.restore(JSON.stringify(sampler.save()));
    sampler.advance(100);
    for (let i = 0; i < 100; i++) copy.advance();
    expect(copy.save()).toEqual(sampler.save());
  });

  test("makes two runs one", async () => {
    const settings = { potential: LJ, ...STATE, equilibration: 200 };
    const whole = await sampleState({ ...settings, sweeps: 300 }, ONE_THREAD);
    const first = await sampleState({ ...settings, sweeps: 100 }, ONE_THREAD);
    expect((await continueRun(first.saved, { sweeps: 200 }, ONE_THREAD)).saved).toEqual(whole.saved);
  });

  test("of format 1 still opens, whatever the order of its keys", () => {
    const sampler = Sampler.restore(Object.fromEntries(Object.entries(firstFormat).reverse()));
    expect(sampler.save()).toEqual(firstFormat);
    expectClose(sampler.energy, totalEnergy(LJ, sampler), 1e-4);
  });

  test("is refused if it is damaged, or newer than the program", () => {
    const text = JSON.stringify(firstFormat);
    for (const bad of [
      text.slice(0, 900),
      "",
      "null",
      "[]",
      { ...firstFormat, edge: 3.5 },
      { ...firstFormat, sums: undefined },
    ]) {
      expect(errorOf(() => Sampler.restore(bad))).toMatchObject({ code: "damaged-state", path: ["saved"] });
    }
    expect(codeOf(() => Sampler.restore({ ...firstFormat, version: 2 }))).toBe("newer-format");
  });
});

test.each([HARD_SPHERES, LJ, TABLE])(
  "tasks with $name share one memory, and leave nothing in it",
  async (potential) => {
    const { particles, ...state } = { ...STATE, particles: 32 };
    const states = [state, { ...state, betaPressure: 9, field: "constrained" }, { ...state, betaPressure: 0.1 }];
    const settings = { potential, particles, states, sweeps: 150 };
    const { Instance } = WebAssembly;
    let made = 0;
    const counted = new Proxy(Instance, {
      construct(target, parts) {
        made++;
        return new target(...parts);
      },
    });
    WebAssembly.Instance = counted;
    const runs = await sampleStates(settings, ONE_THREAD).finally(() => {
      WebAssembly.Instance = Instance;
    });
    expect(made).toBeLessThanOrEqual(1);
    const [used, fresh] = [0, 1].map(() => Sampler.restore(runs[0].saved));
    for (const sampler of [used, fresh]) sampler.advance(150);
    expect([used.save(), used.acceptance]).toEqual([fresh.save(), fresh.acceptance]);
  },
);

describe("bad input", () => {
  const create = (changes) => errorOf(() => Sampler.create({ potential: LJ, ...STATE, ...changes }));

  test.each([
    [100, "32 and 108"],
    [300, "256 and 500"],
    [4, "32 and 108"],
  ])("%i particles are refused, with the nearest numbers", (particles, nearest) => {
    expect(create({ particles })).toMatchObject({
      code: "not-fcc-count",
      path: ["particles"],
      message: expect.stringContaining(nearest),
    });
  });

  test("an overlapping start names the pair", () => {
    expect(create({ potential: HARD_SPHERES, startDensity: 1.5 })).toMatchObject({
      code: "overlap",
      path: ["startDensity"],
    });
    const start = Sampler.create({ potential: LJ, ...STATE }).configuration();
    start.positions.copyWithin(21, 6, 9);
    for (const potential of [LJ, HARD_SPHERES, TABLE])
      expect(create({ potential, start }).message).toMatch(/^start: particles 2 and 7 overlap/);
  });

  test.each([
    [{ startDensity: 1000 }, "startDensity"],
    [{ start: { edge: 20, positions: new Float64Array(324) } }, "start"],
  ])("a heap of hard spheres is an overlap too, case %#", (changes, key) => {
    expect(create({ potential: HARD_SPHERES, ...changes })).toMatchObject({ code: "overlap", path: [key] });
  });

  test.each([
    [{ reducedTemperature: undefined }, "reducedTemperature"],
    [{ betaPressure: 0 }, "betaPressure"],
    [{ field: -1 }, "field"],
    [{ potential: { name: "lennard-jones", n: 3 } }, "potential.n"],
    [{ potential: { name: "hard-sphere", n: 6 } }, "potential.n"],
    [{ umbrella: { density: 1 } }, "umbrella.spring"],
    [{ minDensity: 1, maxDensity: 0.5 }, "maxDensity"],
    [{ pressure: 1 }, "pressure"],
  ])("%j is refused at %s", (changes, path) => {
    expect(create(changes).path.join(".")).toBe(path);
  });

  test("a short run from a poor start warns", async () => {
    const run = await sampleState(
      { potential: HARD_SPHERES, particles: 108, betaPressure: 9, startDensity: 0.2, equilibration: 0, sweeps: 3000 },
      ONE_THREAD,
    );
    expect(run.warnings.map(({ code }) => code)).toEqual(["not-equilibrated", "few-samples"]);
  });

  test("a run can be cancelled", async () => {
    const run = sampleState({ potential: LJ, ...STATE, sweeps: 1e9 }, { ...ONE_THREAD, signal: { aborted: true } });
    expect((await rejection(run)).code).toBe("cancelled");
  });
});
