import { expect, test } from "vitest";
import { calibrateFace } from "../src";
import { at, codes, expectClose, failure, presetFace, ROOM, reference } from "./support";

const QUICK = { lattice: 20, tolerance: 3e-3, threads: 1 };
/** Without bonds the rate has no noise, however short the run. */
const EXACT = { lattice: 15, events: 1e4, warmup: 0, threads: 1 };
const LINEAR = { adsorption: "k * S", desorption: 1, parameters: { k: 1, idle: 1 } };
const rows = [2, 3, 4, 5].map((S, k) => ({ ...ROOM, saturationRatio: S, rate: 3 * S - 4 + 0.1 * [1, -1, -1, 1][k] }));

test("the published energies are found again from the reference rates", async () => {
  const measured = reference["kmc-lysozyme-table-6.2"].map((row) => {
    const [rate] = row["110"].executed;
    return { ...at(row.T_C, row.c), rate, sd: rate };
  });
  const fit = [
    { name: "phi", start: 900 },
    { name: "bondEnergy", start: 150 },
  ];
  const { status, face } = await calibrateFace(presetFace("lysozyme", "110"), measured, { ...QUICK, fit });
  expect(status).toBe("converged");
  expectClose(face.parameters.phi, 1077.26, 0.01);
  expectClose(face.bondEnergy, 227.1, 0.025);
});

test("without bonds the fit is a linear regression, with its standard errors", async () => {
  const { parameters, sumOfSquares } = await calibrateFace(LINEAR, rows, { ...EXACT, fit: ["k", "desorption"] });
  expectClose(parameters[0].value, 3, 1e-6);
  expectClose(parameters[1].value, 4, 1e-6);
  expectClose(sumOfSquares, 0.04, 1e-6);
  expectClose(parameters[0].standardError, Math.sqrt(0.02 / 5), 1e-4);
  expectClose(parameters[1].standardError, Math.sqrt(0.02 * (1 / 4 + 3.5 ** 2 / 5)), 1e-4);
});

test("a step that would make a rate negative is shortened", async () => {
  // From above, a linear step along the square root passes below zero.
  const face = { adsorption: "sqrt(k) * S", desorption: 0, parameters: { k: 100 } };
  const measured = [2, 3].map((S) => ({ ...ROOM, saturationRatio: S, rate: 0.5 * S }));
  const found = await calibrateFace(face, measured, { ...EXACT, fit: ["k"] });
  expect(found.status).toBe("converged");
  expectClose(found.face.parameters.k, 0.25, 1e-5);
});

test("bounds and a logarithmic scale are kept", async () => {
  const fit = [
    { name: "k", start: 0.1, scale: "log" },
    { name: "desorption", max: 2 },
  ];
  const { status, face } = await calibrateFace(LINEAR, rows, { ...EXACT, fit });
  expect(status).toBe("converged");
  expectClose(face.desorption, 2, 1e-6);
  expectClose(face.parameters.k, 3 - (2 * 14) / 54, 1e-3);
});

test("a search that is cut short says so", async () => {
  const found = await calibrateFace(LINEAR, rows, { ...EXACT, fit: ["k"], maxIterations: 1 });
  expect(found.status).toBe("iteration-limit");
  expect(codes(found)).toContain("not-converged");
});

test.each([
  [["K"], rows, "fit.0"],
  [["idle"], rows, "fit.0"],
  [["k", "k"], rows, "fit.1"],
  [[{ name: "k", min: 2 }], rows, "fit.0.start"],
  [["k", "desorption"], rows.slice(0, 1), "measurements"],
  [["k"], [{ ...rows[0], sd: 1 }, rows[1]], "measurements.1.sd"],
])("bad input %# names its field", async (fit, measured, path) => {
  expect((await failure(calibrateFace(LINEAR, measured, { ...EXACT, fit }))).path.join(".")).toBe(path);
});
