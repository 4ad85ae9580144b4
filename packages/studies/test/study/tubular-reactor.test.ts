import { expect, test } from "vitest";
import reference from "../../../reduced-order/test/reference/tubular.json";
import { runStudy } from "../../src";
import { expectClose, failure } from "./support";

const HEAD = "ostwald: 1\nstudy: tubular-reactor\n";
const PLAIN = `${HEAD}reactor: { length: 1, velocity: 0.5, dispersion: 0.01 }
discretization: { name: finite-difference, intervals: 200, step: 0.001 }
transition: { from: 0, to: 1 }
reduction: { modes: 10, snapshotsUntil: 4 }
inputWeight: 0.25
time: { end: 10 }
`;
const REACTING = `${HEAD}reactor: { length: 1, velocity: 0.2, dispersion: 0.02 }
reaction: -0.1*U^2
discretization: { name: collocation, nodes: 50 }
transition: { from: 0.2, to: 0.5 }
inputWeight: 0.01
time: { end: 30 }
`;

test("the paper's tube gives the reference's costs, response and modes, and a small field", async () => {
  const { summary, tables, warnings } = await runStudy(PLAIN);
  const { times, r10, JNoControl } = reference["tubular-lqr"];
  expectClose(summary.cost, r10.J, 1e-7);
  expectClose(summary.uncontrolledCost, JNoControl, 1e-7);
  expect([summary.inputBefore, summary.inputAfter, summary.order, warnings]).toEqual([0, 1, 10, []]);
  const { response, field, modes } = tables;
  for (const [k, t] of times.entries()) {
    expectClose(response.u[response.t.indexOf(t)], r10.u[k], 0, 1e-6);
    expectClose(response.y[response.t.indexOf(t)], r10.y[k], 0, 1e-6);
  }
  expectClose(Math.max(...response.y), r10.yMax, 1e-4);
  expectClose(modes.singularValue[29], reference["tubular-pod"].sigma.at(-1), 1e-7);
  expect(field.t.length).toBeLessThanOrEqual(101 * 41);
  const outlets = field.z.flatMap((z, row) => (z === 1 ? [row] : []));
  expect(outlets.length).toBeGreaterThan(50);
  for (const row of outlets) {
    expectClose(field.U[row], response.y[response.t.indexOf(field.t[row])], 0, 1e-6);
    expectClose(field.UUncontrolled[row], response.yUncontrolled[response.t.indexOf(field.t[row])], 0, 1e-6);
  }
});

test("the reacting tube gives the reference's results in any units", async () => {
  const { summary, units } = await runStudy(`${HEAD}parameters: { k: 0.1 L/mol/min }
reactor: { length: 100 cm, velocity: 0.2 m/min, dispersion: 0.02 m2/min }
reaction: -k*U^2
transition: { from: 0.2 mol/L, to: 500 mol/m3 }
inputWeight: 0.01
time: { end: 0.5 h }
`);
  expectClose(summary.cost, reference["tubular-reacting-lqr"].feedback.J * 1e6 * 60, 1e-5);
  expectClose(summary.inputAfter, reference["tubular-reacting-steady"].u[1] * 1000, 1e-8);
  expect(summary.errorEstimate).toBeLessThan(1e-4);
  expect([units.summary.inputAfter, units.response.t, units.field.z]).toEqual(["mol/m3", "s", "m"]);
});

test.each([
  [/discretization.step: .*largest stable one is 0\.0012/, 4, PLAIN.replace("0.001", "0.002")],
  [/reaction: gives NaN/, 4, REACTING.replace("-0.1*U^2", "-ln(U - 1)")],
  [/reaction: unknown name "c"/, 4, REACTING.replace("U^2", "c^2")],
  [/transition.from: wrong dimension/, 6, REACTING.replace("0.2, to: 0.5", "0.2 mol/L, to: 0.5 g/L")],
  [/inputBounds.max: .*0.656447/, 9, `${REACTING}inputBounds: { max: 0.6 }`],
  [/discretization.name: .*collocation/, 5, REACTING.replace("collocation", "colocation")],
])("%s is reported at line %i", async (message, line, text) => {
  const error = await failure(runStudy(text));
  expect(error.message).toMatch(message);
  expect(error.place.line).toBe(line);
});
