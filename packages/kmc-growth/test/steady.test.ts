import { expect, test } from "vitest";
import { growthDispersion, growthHistory, growthRate, surfaceRates } from "../src";
import { at, codes, expectClose, failure, presetFace, ROOM, ROUGH, statistics } from "./support";

test("a run to a precision reaches it, and its standard error is the scatter between seeds", async () => {
  const runs = [];
  for (let seed = 1; seed <= 40; seed++) {
    runs.push(await growthRate(presetFace("lysozyme", "110"), at(22, 47), { lattice: 16, tolerance: 4e-3, seed }));
  }
  for (const { status, rate, standardError } of runs) {
    expect(status).toBe("converged");
    expect(standardError).toBeLessThanOrEqual(4e-3 * rate);
  }
  const claimed = statistics(runs.map(({ standardError }) => standardError ** 2)).mean;
  // Forty runs know their own standard deviation to 11%.
  expectClose(Math.sqrt(statistics(runs.map(({ rate }) => rate)).variance / claimed), 1, 0.33);
});

test("a formula, a function and the bond energy describe the same face", () => {
  const conditions = { temperature: 300, saturationRatio: 2, concentration: 5 };
  const byEnergy = surfaceRates({ adsorption: 10, desorption: 3, bondEnergy: 150 }, conditions);
  const byFormula = { adsorption: "c * S", desorption: "k * exp(-150 * i / (TC + 273.15))", parameters: { k: 3 } };
  const byFunction = { adsorption: (at) => 2 * at.concentration, desorption: (_, bonds) => 3 * Math.exp(-bonds / 2) };
  for (const face of [byFormula, byFunction]) {
    const rates = surfaceRates(face, conditions);
    expect(rates.adsorption).toBe(10);
    for (const bonds of [0, 1, 2, 3, 4]) expectClose(rates.desorption[bonds], byEnergy.desorption[bonds], 1e-14);
  }
});

test("an undersaturated face dissolves", async () => {
  const face = { adsorption: "S", desorption: "exp(2 * bondEnergy / T)", bondEnergy: 150 };
  const { rate, standardError, heights } = await growthRate(face, { ...ROOM, saturationRatio: 0.5 }, { lattice: 30 });
  // From tools/baselines: surface-kmc generic 300 0.5 2.718281828459045 0 150 1 all 30 2e7 2e5
  expectClose(rate, -0.438755, 0, 4 * Math.hypot(standardError, 0.000444));
  expect(Math.max(...heights)).toBeLessThan(0);
});

test.each([0, 1e-13, 1e-7, 1e-5])(
  "a desorption of %d beside adsorption does not upset the estimate",
  async (desorption) => {
    for (let k = 0; k < 12; k++) {
      const adsorption = 3.2 * 1.0137 ** k;
      const { rate } = await growthRate({ adsorption, desorption }, ROOM, { lattice: 10, seed: k });
      expectClose(rate, adsorption - desorption, 1e-9);
    }
  },
);

test("in pure solvent and without bonds, a face dissolves at its rate of desorption", async () => {
  const { rate, standardError } = await growthRate({ adsorption: "S", desorption: 2 }, { ...ROOM, saturationRatio: 0 });
  expectClose(rate, -2, 1e-10);
  expect(standardError).toBe(0);
});

test.each([
  { adsorption: 0, desorption: 0 },
  { adsorption: 5, desorption: 0, migration: 3, sticking: 0 },
  { adsorption: 0, desorption: 1, bondEnergy: 1e6 },
])("a face on which nothing can happen does not grow: %j", async (face) => {
  for (const clock of ["all", "executed"]) {
    const found = await growthRate(face, ROOM, { clock });
    expect(found).toMatchObject({ status: "frozen", rate: 0, standardError: 0, roughness: 0 });
    expect(codes(found)).toEqual(["frozen-surface"]);
  }
});

test.each([1e-90, 1e90])("rates of any size serve: %d", async (scale) => {
  const scaled = { ...ROUGH, adsorption: 10 * scale, desorption: 12 * scale, migration: 8 * scale };
  const [a, b] = await Promise.all([ROUGH, scaled].map((face) => growthRate(face, ROOM, { lattice: 16, events: 2e5 })));
  expectClose(b.rate / scale, a.rate, 1e-9);
  expectClose(b.standardError / scale, a.standardError, 1e-6);
});

test("a sticking of 1e-12 costs no more than any other", async () => {
  const [rare, plain] = await Promise.all(
    [1e-12, 1].map((sticking) => growthRate({ ...ROUGH, adsorption: 10 / sticking, sticking }, ROOM, { lattice: 16 })),
  );
  expectClose(rare.rate, plain.rate, 0.005);
});

test("at equilibrium a relative precision is out of reach, and an absolute one is not", async () => {
  const face = { adsorption: Math.exp(-1), desorption: 1, bondEnergy: 150 };
  const relative = await growthRate(face, ROOM, { lattice: 16, maxEvents: 1e6 });
  expect(relative.status).toBe("event-limit");
  expect(codes(relative)).toContain("tolerance-not-met");
  expect(relative.cost.executedEvents).toBeLessThanOrEqual(1e6 + 25600);
  const absolute = await growthRate(face, ROOM, { lattice: 16, absoluteTolerance: 1e-3 });
  expect(absolute.status).toBe("converged");
  expectClose(absolute.rate, 0, 0, 4 * absolute.standardError);
});

test("a smooth face that has not nucleated claims no more than a layer in the time simulated", async () => {
  const face = { adsorption: 1.1 * Math.exp(-8), desorption: 1, bondEnergy: 1200 };
  const found = await growthRate(face, ROOM, { lattice: 16, events: 1e5 });
  expect(found.standardError).toBe(1 / found.duration);
  expect(codes(found)).toEqual(["smooth-face"]);
});

test("doubtful runs carry warnings", async () => {
  expect(codes(await growthRate(ROUGH, ROOM, { lattice: 4, events: 1e5 }))).toEqual(["small-lattice"]);
  expect(codes(await growthRate(ROUGH, ROOM, { events: 1000 }))).toEqual(["short-run"]);
  const dissolving = await growthRate(presetFace("lysozyme", "110"), at(20, 2), { lattice: 16, tolerance: 0.01 });
  expect(dissolving.rate).toBeLessThan(0);
  expect(codes(dissolving)).toEqual(["outside-material-range"]);
});

test.each([
  [ROUGH, ROOM, { lattice: 2 }, "invalid-value", "lattice"],
  [ROUGH, ROOM, { clock: "wall" }, "invalid-value", "clock"],
  [ROUGH, ROOM, { events: 1e5, tolerance: 0.1 }, "invalid-value", "tolerance"],
  [ROUGH, ROOM, { tolerence: 0.1 }, "unknown-key", "tolerence"],
  [ROUGH, { temperature: -5 }, {}, "invalid-value", "temperature"],
  [{ ...ROUGH, sticking: 2 }, ROOM, {}, "invalid-value", "face.sticking"],
  [{ ...ROUGH, migration: Number.NaN }, ROOM, {}, "invalid-value", "face.migration"],
  [{ ...ROUGH, desorption: "exp(3e5 / T)" }, ROOM, {}, "rate-overflow", "face.desorption"],
  [{ ...ROUGH, adsorption: 1e308 }, ROOM, {}, "rate-overflow", "face.adsorption"],
  [{ ...ROUGH, adsorption: "2 * S" }, ROOM, {}, "missing-condition", "face.adsorption"],
  [{ ...ROUGH, adsorption: "i" }, ROOM, {}, "unknown-name", "face.adsorption"],
  [presetFace("ibuprofen", "001"), at(20, 0.5), {}, "invalid-value", "material.faces.001.adsorption"],
  [presetFace("lysozyme", "110"), at(-40, 47), {}, "invalid-value", "material.solubility"],
  [presetFace("lysozyme", "111"), at(20, 47), {}, "invalid-value", "face"],
  [presetFace("lysozyme", "110"), { ...at(20, 47), saturationRatio: 3 }, {}, "invalid-value", "saturationRatio"],
])("bad input %# names its field", async (surface, conditions, options, code, path) => {
  const error = await failure(growthRate(surface, conditions, options));
  expect([error.code, error.path.join(".")]).toEqual([code, path]);
});

test("dispersion of a linear law is that of a uniform distribution", async () => {
  const options = { dispersion: 0.3, lattice: 16, threads: 1 };
  const found = await growthDispersion(
    { adsorption: "4 * S", desorption: 2 },
    { ...ROOM, saturationRatio: 2 },
    options,
  );
  expectClose(found.rate, 6, 1e-9);
  expectClose(found.rateSd, 1.2 / Math.sqrt(3), 1e-9);
});

test("a history follows smooth changes, and a pulse between its outputs", async () => {
  const conditions = (t) => ({ ...ROOM, saturationRatio: t > 1.01 && t < 1.02 ? 500 : Math.exp(t) });
  const options = { times: [0, 2, 2, 3], breaks: [1.01, 1.02], replicas: 16, threads: 1 };
  const { height, standardError } = await growthHistory({ adsorption: "S", desorption: 1 }, conditions, options);
  const exact = (t) => Math.expm1(t) - t + 5 - (Math.exp(1.02) - Math.exp(1.01));
  expect([height[0], height[2]]).toEqual([0, height[1]]);
  expectClose(height[1], exact(2), 0, 4 * standardError[1]);
  expectClose(height[3], exact(3), 0, 4 * standardError[3]);
  expectClose(standardError[3], Math.sqrt((exact(3) + 6) / 2500 / 16), 0.55);
});

test("a run can be cancelled", async () => {
  const signal = { aborted: false };
  const onProgress = (fraction) => Object.assign(signal, { aborted: fraction > 0 });
  expect((await failure(growthRate(ROUGH, ROOM, { events: 1e12, signal, onProgress }))).code).toBe("cancelled");
});

test("a long run is a chain of plain tasks, which a store can answer", async () => {
  const kept = [];
  const store = (replay) => ({
    async complete(tasks, perform) {
      if (replay) return structuredClone(replay.shift());
      const results = [];
      await perform([...tasks.keys()], (result, index) => Object.assign(results, { [index]: result }));
      kept.push(structuredClone(results));
      return structuredClone(results);
    },
  });
  const run = (replay) =>
    growthRate({ adsorption: 3, desorption: 0, sticking: 0.5 }, ROOM, {
      events: 1.02e8,
      warmup: 0,
      lattice: 16,
      store: store(replay),
    });
  const first = await run();
  expect(kept).toHaveLength(2);
  expectClose(first.rate, 1.5, 1e-9);
  // Every molecule of both tasks is in the map.
  expectClose(statistics([...first.heights]).mean * 256, first.cost.executedEvents, 1e-12);
  expect(await run(kept)).toEqual(first);
});
