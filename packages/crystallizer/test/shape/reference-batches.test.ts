import { describe, expect, it } from "vitest";
import { simulateShape } from "../../src";
import { expectCase, ibuprofen, lysozyme } from "./support";

const oneStep = (aspectRatio) => ({ controller: { name: "one-step-mpc", aspectRatio } });
const constantSigma = (supersaturation) => ({ controller: { name: "constant-supersaturation", supersaturation } });

const CASES = {
  "lysozyme-ctc-13-no-aggregation": () => lysozyme(13, { aggregation: undefined }),
  "lysozyme-ctc-13": () => lysozyme(13),
  "lysozyme-ctc-24.2": () => lysozyme(24.2),
  "lysozyme-csc-3.40": () => lysozyme(13.09, constantSigma(3.4)),
  "lysozyme-csc-2.27": () => lysozyme(24.25, constantSigma(2.27)),
  "lysozyme-mpc-1.11-from-13": () => lysozyme(13, oneStep(1.11)),
  "lysozyme-mpc-0.85-from-13": () => lysozyme(13, oneStep(0.85)),
  "lysozyme-mpc-0.85-from-15": () => lysozyme(15, oneStep(0.85)),
  "lysozyme-inverse-0.85-from-13": () => lysozyme(13, { controller: { name: "constant-ratio", aspectRatio: 0.85 } }),
  "ibuprofen-ctc-20": () => ibuprofen({ name: "constant-temperature" }),
  "ibuprofen-csc-20": () => ibuprofen({ name: "constant-supersaturation" }),
  "ibuprofen-mpc-20": () => ibuprofen({ name: "volume-mpc" }),
  "ibuprofen-ride-limit-20": () => ibuprofen({ name: "constant-supersaturation", supersaturation: 1.3, gain: 3 }),
};

describe("the reference batches, with their own growth fits", () => {
  it.each(Object.keys(CASES))("%s", (id) => {
    const result = simulateShape(CASES[id]());
    expectCase(id, result);
    expect(result.balanceError).toBeLessThan(1e-10);
  });
});
