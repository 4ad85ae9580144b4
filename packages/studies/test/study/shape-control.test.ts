import { describe, expect, it } from "vitest";
import { runStudy } from "../../src";
import { expectClose, failure } from "./support";

const LYSOZYME = `ostwald: 1
study: shape-control
material: lysozyme
vessel: { volume: 5 L, concentration: 47 mg/mL, temperature: 13 degC, jacketTimeConstant: 172.96 s }
`;

const OWN = `ostwald: 1
study: shape-control
parameters: { k: 1e-8 }
material:
  faces:
    - { name: tip, growth: 3*k*sigma }
    - { name: side, growth: k*sigma^2 }
  volume: htip*hside^2
  density: 1.5 g/cm3
  solubility: 10 + TC
  supersaturation: relative
  nucleation: 2 /cm3/s
vessel: { volume: 1 L, concentration: 60 kg/m3, temperature: 20 degC, jacketTimeConstant: 1 min }
limits: { jacket: [5 degC, 40 degC], jacketRate: 3 K/min }
time: { end: 1000 s }
`;

describe("a shape-control study", () => {
  it("ends the lysozyme batch within 0.006 of 0.85, with each face's size in its history", async () => {
    const { summary, tables, warnings } = await runStudy(`${LYSOZYME}aggregation: { shearRate: 970 1/s, cutoff: 487 um }
controller: { name: mpc, aspectRatio: 0.85 }
time: { end: 20000 s }`);
    expectClose(summary.meanAspect, 0.85, 0, 0.006);
    expect(warnings).toEqual([]);
    expect(Object.keys(summary)).toEqual(expect.arrayContaining(["aspectSd", "c", "T", "count", "meanSize", "span"]));
    expect(Object.keys(tables.history)).toEqual(
      expect.arrayContaining(["t", "T", "jacket", "c", "meanAspect", "h101"]),
    );
    expect(tables.history.h110.at(-1)).toBe(summary.h110);
    expectClose(
      tables.distribution.count.reduce((a, b) => a + b),
      summary.count,
      1e-9,
    );
    expectClose(Math.max(...tables.ratioCurve.ratio), 1.106, 0, 0.002);
  });

  it("takes a material of the user's, and sets policies side by side", async () => {
    const { summary, tables } = await runStudy(`${OWN}compare:
  - { name: mpc, aspectRatio: 2.5, label: planned }
  - { name: schedule, jacket: [[0 s, 20 degC], [10 min, 30 degC]] }`);
    expectClose(summary.meanAspect, 3, 1e-3);
    expectClose(summary.count, 2e6, 1e-9);
    expectClose(summary.htip, 15e-6, 2e-3);
    expect(tables.policies.name).toEqual(["constant-temperature", "planned", "schedule"]);
    expectClose(tables.policies.meanAspect[1], 2.5, 1e-3);
    expect(tables.policyHistory.policy).toHaveLength(303);
  });

  it("simulates a table for faces with surface kinetics, and runs them live too", async () => {
    // Without bonds, a face grows at adsorption less desorption.
    const study = OWN.replace("growth: 3*k*sigma", "surface: { adsorption: 4*S, desorption: 2 }")
      .replace("growth: k*sigma^2", "surface: { adsorption: 2*S, desorption: 1 }")
      .replace("  nucleation: 2 /cm3/s", "  layerThickness: 1 nm\n  table: { tolerance: 0.01 }")
      .replace("1000 s }", "100 s }\nseeds: { count: 10, sizes: [1 nm, 1 nm] }");
    for (const growth of ["tables", "lattices"]) {
      const { summary } = await runStudy(`${study}growth: ${growth}`, { threads: 1 });
      expectClose(summary.htip, 601e-9, 0.03);
      expectClose(summary.hside, 301e-9, 0.03);
    }
  });

  it("checks the moment model at the end of the batch, wherever the outputs are", async () => {
    const study = `${LYSOZYME}aggregation: { shearRate: 970 1/s, cutoff: 487 um }\nmomentModel: true\nresolution: 0.1\n`;
    const { summary, tables } = await runStudy(`${study}time: { end: 1000 s, outputs: [0, 60, 60] }`);
    expect(tables.momentModel.t).toEqual([0, 60, 60, 1000]);
    expectClose(summary.momentCountGap, tables.momentModel.count[3] / summary.count - 1, 1e-12);
  });

  it.each([
    ["compare.1.aspectRatio", "compare: [constant-temperature, { name: mpc, aspectRatio: -1 }]"],
    ["controller.gain", "controller: { name: mpc, aspectRatio: 1, gain: 2 }"],
    ["controller.jacket.0.1", "controller: { name: schedule, jacket: [[0 s, 21]] }"],
    ["aggregation", "aggregation: { cutoff: 1 mm }"],
    ["aggregation.stirring.power", "aggregation: { stirring: { power: 0, kinematicViscosity: 1 cSt } }"],
    ["seeds.sizes", "seeds: { count: 1, sizes: [1 um] }"],
    ["lattice", "lattice: 30"],
  ])("blames %s, with its line", async (path, line) => {
    const error = await failure(runStudy(`${LYSOZYME}${line}\ntime: { end: 100 s }`));
    expect([error.path.join("."), error.place.line]).toEqual([path, 5]);
  });

  it("refuses live lattices for faces that have only a formula", async () => {
    expect((await failure(runStudy(`${OWN}growth: lattices`))).path).toEqual(["growth"]);
  });
});
