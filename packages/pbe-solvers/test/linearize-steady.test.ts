import { lu } from "@ostwald/numerics";
import { expect, test } from "vitest";
import { expectClose } from "../../numerics/test/support";
import { linearizeSteady } from "../src";

const problem = {
  coordinate: "length",
  growth: "G",
  nucleation: { rate: "delayed(B, 0.5)" },
  removal: 2,
  states: { G: { initial: 3 }, B: { initial: 1e6 } },
};
const outputs = [(now) => now.moment(0), (now) => now.moment(1) + now.states.G];

test("a mixed vessel has the transfer functions of its moment equations, delay included", () => {
  const { model, outputs: steady } = linearizeSteady(problem, { inputs: ["B", "G"], outputs });
  expectClose(steady[1], 750_003, 1e-8);
  const s = 1.5;
  const shifted = model.A.scaled(-1);
  for (let i = 0; i < shifted.rows; i++) shifted.set(i, i, shifted.get(i, i) + s);
  const transfer = model.C.times(lu(shifted).solve(model.B)).plus(model.D);
  expectClose(transfer.get(0, 0), Math.exp(-0.5 * s) / (s + 2), 1e-5);
  expectClose(transfer.get(1, 0), (3 * Math.exp(-0.5 * s)) / (s + 2) ** 2, 1e-5);
  expectClose(transfer.get(1, 1), 5e5 / (s + 2) + 1, 1e-5);
  expectClose(model.D.get(1, 1), 1, 1e-3);
});

test.each([
  [/^inputs\[0\]: /, problem, { inputs: ["F"], outputs }],
  [
    /^inputs\[0\]: .*without a rate/,
    { ...problem, states: { ...problem.states, c: { initial: 1, rate: "-c" } } },
    { inputs: ["c"], outputs },
  ],
  [/^outputs\[0\]: /, problem, { inputs: ["G"], outputs: [() => Number.NaN] }],
])("bad channels are refused with %s", (message, given, channels) => {
  expect(() => linearizeSteady(given, channels)).toThrow(message);
});
