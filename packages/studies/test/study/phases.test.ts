import { Sampler } from "@ostwald/cell-model-mc";
import { expect, test } from "vitest";
import { runStudy } from "../../src";
import { expectClose, failure, withFiles } from "./support";

const LONG = 120_000;
const STATE = {
  ostwald: 1,
  study: "cell-model",
  potential: { name: "lennard-jones" },
  particles: 32,
  reducedTemperature: 2,
  betaPressure: 3,
  field: 1,
  equilibration: 100,
  sweeps: 200,
};
const run = (study, options = {}) => runStudy(study, { threads: 1, ...options });

test("a cell-model study of the ideal gas gives its exact means", async () => {
  const { summary, files } = await run({
    ...STATE,
    potential: { name: "ideal" },
    reducedTemperature: undefined,
    betaPressure: 0.5,
    sweeps: 5000,
  });
  expectClose(summary.density, 0.5, 0, 4 * summary.densityError);
  expectClose(summary.occupied, 0.622578, 0, 4 * summary.occupiedError);
  expectClose(summary.chi2, 33 / 32 / 0.25, 0, 4 * summary.chi2Error);
  expect(files["configuration.xyz"].split("\n")).toHaveLength(35);
});

test(
  "a formula gives the averages of the built-in potential that it spells out",
  async () => {
    const potential = { name: "formula", energy: "4*depth*(r^-12 - r^-6)", cutoff: 15 };
    const length = { equilibration: 500, sweeps: 6000 };
    const own = (await run({ ...STATE, ...length, parameters: { depth: 1 }, potential })).summary;
    const builtIn = (await run({ ...STATE, ...length })).summary;
    for (const key of ["density", "energy"]) {
      expectClose(own[key], builtIn[key], 0, 4 * Math.hypot(own[`${key}Error`], builtIn[`${key}Error`]));
    }
  },
  LONG,
);

test("a resumed study ends where one long run does", async () => {
  const { files } = await run(STATE);
  const resumed = { ...STATE, equilibration: undefined, resume: { file: "state.json" } };
  expect((await run(resumed, withFiles(files))).files).toEqual((await run({ ...STATE, sweeps: 400 })).files);
  expect((await failure(run({ ...resumed, particles: 108 }, withFiles(files)))).path).toEqual(["particles"]);
  const cut = withFiles({ "state.json": files["state.json"].slice(0, 500) });
  expect(await failure(run(resumed, cut))).toMatchObject({ code: "damaged-state", path: ["resume", "file"] });
});

test("so does one with a formula", async () => {
  const study = { ...STATE, potential: { name: "formula", energy: "-exp(2 - 2*r)/r", core: 1, cutoff: 4 } };
  const resumed = { ...study, equilibration: undefined, resume: { file: "state.json" } };
  const { files, warnings } = await run(resumed, withFiles((await run(study)).files));
  expect(files).toEqual((await run({ ...study, sweeps: 400 })).files);
  expect(warnings.join()).not.toMatch(/differs/);
});

test("a resumed study runs at its own state, and says where the saved one differed", async () => {
  const system = { potential: { name: "ideal" }, particles: 32, betaPressure: 0.5 };
  const saved = JSON.stringify(Sampler.create({ ...system, field: 2, maxDensity: 0.4 }).save());
  const study = { ostwald: 1, study: "cell-model", ...system, sweeps: 2000, resume: { file: "state.json" } };
  const { summary, warnings } = await run(study, withFiles({ "state.json": saved }));
  expectClose(summary.density, 0.5, 0, 4 * summary.densityError);
  expect(warnings[0]).toMatch(/differs from this study in field, maxDensity/);
});

test("a state with no transition is refused at its line", async () => {
  const study =
    "ostwald: 1\nstudy: coexistence\nbetween: [vapour, liquid]\npotential: { name: hard-sphere }\nparticles: 32";
  expect((await failure(run(study))).message).toMatch(/^line 4, .*potential: .*no vapour condenses/);
});

test.each([
  ["particles: 100", "potential: { name: hard-sphere }", /^line 4, .*particles: .*nearest are 32 and 108/],
  [
    "particles: 32\nstartDensity: 2",
    "potential: { name: hard-sphere }",
    /^line 5, .*startDensity: particles \d+ and \d+ overlap/,
  ],
  ["particles: 32", "potential: { name: lennard-jones }", /reducedTemperature: expected a positive number/],
  [
    "particles: 32",
    "potential: { name: formula, energy: ln(r - 1), cutoff: 2 }",
    /^line 3, .*potential.energy: gave NaN/,
  ],
])("%j with %j is refused at its line", async (keys, potential, message) => {
  const error = await failure(run(`ostwald: 1\nstudy: cell-model\n${potential}\n${keys}\nbetaPressure: 1\n`));
  expect(error.message).toMatch(message);
});

test(
  "a coexistence study names its phases, whose histograms have equal areas",
  async () => {
    const study = {
      ostwald: 1,
      study: "coexistence",
      between: ["liquid", "vapour"],
      potential: { name: "lennard-jones" },
      particles: 32,
      reducedTemperature: 1.2,
      standardError: 0.002,
    };
    const { summary, tables } = await run(study);
    // NIST gives 0.06434 for the bulk fluid.
    expectClose(summary.betaPressure, 0.06434, 0.15);
    expect(summary.betaPressureError).toBeLessThan(0.002);
    expect(summary.liquidDensity).toBeGreaterThan(3 * summary.vapourDensity);
    const { phase, volumePerParticle, probabilityPerLog } = tables.histogram;
    for (const name of ["vapour", "liquid"]) {
      const first = phase.indexOf(name);
      const sum = probabilityPerLog.filter((_, row) => phase[row] === name).reduce((a, b) => a + b);
      expectClose(sum * Math.log(volumePerParticle[first + 1] / volumePerParticle[first]), 1, 0.01);
    }
  },
  LONG,
);

test(
  "a phase diagram has the printed critical point and freezing densities, to a few per cent",
  async () => {
    const study = {
      ostwald: 1,
      study: "phase-diagram",
      potential: { name: "lennard-jones" },
      particles: 108,
      temperatures: [1, 1.5],
      standardError: 0.05,
    };
    const { summary, tables } = await run(study);
    expect(summary.criticalPoint).toBe("stable");
    expectClose(summary.criticalTemperature, 1.295, 0.03);
    expectClose(summary.criticalDensity, 0.316, 0.12);
    expectClose(tables.freezing.fluidDensity[0], 0.9098, 0.03);
    expectClose(tables.freezing.solidDensity[0], 0.999, 0.03);
    expectClose(tables.condensation.betaPressure[0], 0.02495, 0.08);
  },
  LONG,
);
