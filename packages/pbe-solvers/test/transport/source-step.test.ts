import { describe, expect, it } from "vitest";
import { createSourceStep, createTransport, diffusionGrowth, lineMesh, qmom, solve } from "../../src";
import { EMPTY, evenEdges, failure, lognormal, oneSize, unrealizableCells } from "./support";

function expectClose(actual, wanted, tolerance) {
  for (const [k, value] of wanted.entries())
    expect(Math.abs(actual[k] / value - 1), `entry ${k}`).toBeLessThan(tolerance);
}

/** Runs one cell in equal calls, each of which must leave it realizable. */
function run(process, start, end, calls, states = undefined) {
  const step = createSourceStep({ coordinate: "length", ...process });
  const arrays = { moments: Float64Array.from(start), states: states && Float64Array.from(states) };
  for (let call = 0; call < calls; call++) {
    step(arrays, 0, end / calls, (call * end) / calls);
    expect(unrealizableCells(arrays.moments)).toBe(0);
  }
  return arrays;
}

describe.each([1, 200])("in %d calls", (calls) => {
  it("fills an empty cell with growing nuclei", () => {
    const { moments } = run({ growth: 1e-8, nucleation: { rate: 1e9 } }, EMPTY, 100, calls);
    expectClose(
      moments,
      EMPTY.map((_, k) => (1e11 * 1e-6 ** k) / (k + 1)),
      1e-5,
    );
  });

  it("keeps one size one size, with laws that see the time", () => {
    const { moments } = run({ growth: "2e-9*t" }, oneSize(1e9, 1e-6), 100, calls);
    expectClose(moments, oneSize(1e9, 1.1e-5), 1e-5);
  });

  it("aggregates one size as Smoluchowski's solution does", () => {
    const { moments } = run({ coordinate: "volume", aggregation: 1e-12 }, oneSize(1e12, 1e-18), 10, calls);
    expectClose(moments, [1e12 / 6, 1e-6, 11e-24], 1e-5);
  });

  it("agrees with qmom on aggregation, breakage and a solute", () => {
    const process = {
      growth: "0.1*(c - 1)",
      aggregation: "0.1*(x + y)^3",
      breakage: { rate: "0.2*x^3" },
      removal: "0.05*x",
    };
    const start = lognormal(1, 1, 0.3);
    const { final } = solve(
      {
        coordinate: "length",
        ...process,
        initial: { moments: start },
        states: { c: { initial: 3, perMassFormed: -1 } },
        time: { end: 5 },
      },
      qmom(),
      { tolerance: 1e-8 },
    );
    const { moments, states } = run({ ...process, states: { c: { perMassFormed: -1 } } }, start, 5, calls, [3]);
    expectClose([...moments, ...states], [...final.moments, final.states.c], 1e-5);
  });

  it.each([
    ["one size", -1e-8, oneSize(3.125e12, 2e-6)],
    ["a distribution", -1e-8, lognormal(1e13, 1e-6, 0.2)],
    ["a distribution, by diffusion", diffusionGrowth({ coordinate: "length", k: -1e-14 }), lognormal(1e13, 1e-6, 0.2)],
  ])("dissolves %s, and gives the mass back", (_, growth, start) => {
    const { moments, states } = run({ growth, states: { c: { perMassFormed: -1000 } } }, start, 300, calls, [0]);
    expect([...moments]).toEqual(EMPTY);
    expectClose(states, [1000 * start[3]], 1e-12);
  });

  it("gets through a burst of nucleation with the mass closed", () => {
    const process = {
      growth: "1e-8*max(c/0.01 - 1, 0)",
      nucleation: { rate: "if(c > 0.0101, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
      states: { c: { perMassFormed: -4500 } },
    };
    const { moments, states } = run(process, EMPTY, 100, calls, [1]);
    expectClose([states[0] + 4500 * moments[3]], [1], 1e-12);
    expectClose(states, [0.01], 1e-4);
  });
});

/** The error of the mean moments in the third quarter of a plug-flow crystallizer at steady state. */
function plugFlowError(cells) {
  const transport = createTransport(lineMesh(evenEdges(cells)));
  const step = createSourceStep({ coordinate: "length", growth: 1, nucleation: { rate: 1 } });
  const arrays = { moments: new Float64Array(6 * cells) };
  const flow = { fluxes: new Float64Array(cells + 1).fill(1) };
  const dt = transport.largestStep(flow);
  for (let t = 0; t < 2; t += dt) {
    transport.step(arrays.moments, dt / 2, flow);
    for (let cell = 0; cell < cells; cell++) step(arrays, cell, dt);
    transport.step(arrays.moments, dt / 2, flow);
    expect(unrealizableCells(arrays.moments)).toBe(0);
  }
  const part = arrays.moments.subarray(3 * cells, 4.5 * cells);
  const errors = EMPTY.map((_, k) => {
    const integral = part.reduce((sum, value, i) => (i % 6 === k ? sum + value / cells : sum), 0);
    return Math.abs((integral * (k + 1) * (k + 2)) / (0.75 ** (k + 2) - 0.5 ** (k + 2)) - 1);
  });
  return Math.max(...errors);
}

it("with transport, converges to the steady state of a plug-flow crystallizer", () => {
  const [coarse, fine] = [20, 40].map(plugFlowError);
  expect(coarse / fine).toBeGreaterThan(3);
});

it("names the cell and the law at fault, and leaves the cell as it was", () => {
  const step = createSourceStep({ coordinate: "length", removal: "T", states: { T: {} } });
  const arrays = { moments: Float64Array.from([...EMPTY, ...oneSize(1, 2)]), states: Float64Array.of(1, -1) };
  expect(failure(() => step(arrays, 1, 1)).message).toMatch(/^in cell 1: removal/);
  expect([...arrays.moments.subarray(6)]).toEqual(oneSize(1, 2));
  expect(failure(() => step(arrays, 2, 1)).path).toEqual(["cell"]);
  expect(failure(() => step({ moments: arrays.moments }, 0, 1)).path).toEqual(["states"]);
  expect(failure(() => createSourceStep({ coordinate: "length", growth: "delayed(m0, 1)" })).code).toBe("unsupported");
});
