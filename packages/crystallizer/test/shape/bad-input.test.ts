import { expect, it } from "vitest";
import { simulateShape, stirring } from "../../src";
import { errorOf, fitted, ibuprofen, lysozyme } from "./support";

const vessel = (changes) => ({ vessel: { ...lysozyme(13).vessel, ...changes } });
const material = (changes) => ({ material: { ...fitted("lysozyme"), ...changes } });
const faces = (growth) => material({ faces: ["110", "101"].map((name) => ({ name, growth })) });

it.each([
  ["material", { material: "insulin" }],
  ["material.volume", material({ volume: "h110 * h101" })],
  ["material.volume", material({ volume: "h110^2 * (1.05 * h101 - h110)" })],
  ["material.faces", material({ faces: [{ name: "a", growth: 1 }] })],
  ["material.faces.0", material({ faces: [{ name: "a" }, { name: "b" }], volume: "ha^2 * hb" })],
  ["material.faces.0.growth", faces("sqrt(-S)")],
  ["material.nucleation", material({ nucleation: "-S" })],
  ["material.solubility", material({ solubility: "10 - TC" })],
  ["material.heatCapacity", material({ heatCapacity: undefined })],
  ["vessel.volume", vessel({ volume: undefined })],
  ["vessel.solvent", vessel({ solvent: 1 })],
  ["vessel.temperature", { ...vessel({ temperature: 300 }), controller: { name: "mpc", aspectRatio: 1 } }],
  ["seeds", { nucleation: false }],
  ["seeds.sizes", { seeds: { count: 1, sizes: [1e-6] } }],
  ["aggregation.hamaker", { aggregation: { shearRate: 1, efficiency: 0.1, hamaker: 1e-19 } }],
  ["controller", { controller: { name: "mpc" } }],
  ["controller", { controller: () => Number.NaN }],
  ["controller.name", { controller: { name: "pid" } }],
  ["controller.gain", { controller: { name: "mpc", aspectRatio: 1, gain: 2 } }],
  ["controller.aspectRatio", { controller: { name: "one-step-mpc" } }],
  [
    "controller.jacket.1.0",
    {
      controller: {
        name: "schedule",
        jacket: [
          [5, 290],
          [1, 290],
        ],
      },
    },
  ],
  ["time.meanVolume", { controller: { name: "volume-mpc" } }],
  ["time.meanVolume", ibuprofen(undefined, { aggregation: undefined, time: { end: 1, meanVolume: 1e-20 } })],
  ["limits.jacket.1", { limits: { jacket: [300, 290] } }],
  ["noise.measurement", { noise: { measurement: 1 } }],
  ["time.sample", { time: { end: 1e4, sample: 1e-6 } }],
  ["time.outputs.0", { time: { end: 1, outputs: [2] } }],
])("refuses a fault in %s", (path, changes) => {
  expect(errorOf(() => simulateShape(lysozyme(13, changes))).path.join(".")).toBe(path);
});

it("refuses bad options and stirrers, and can be cancelled", () => {
  expect(errorOf(() => simulateShape(lysozyme(13), { resolution: 0 })).path).toEqual(["resolution"]);
  expect(errorOf(() => simulateShape(lysozyme(13), { signal: { aborted: true } })).code).toBe("cancelled");
  expect(errorOf(() => stirring({ power: 0, kinematicViscosity: 1e-6 })).path).toEqual(["power"]);
});
