import cases from "./reference/mpc.json";

export { codeOf, errorOf, expectClose, seededRandom } from "../../numerics/test/support";

export const reference = Object.fromEntries(cases.map((entry) => [entry.id, entry]));

export function cstr(p = reference["mpc-cstr"].parameters) {
  const rates = (_t, x, u, dxdt) => {
    const rate = p.k0 * Math.exp(-p.ER / x[1]) * x[0];
    dxdt[0] = p.qV * (p.cf - x[0]) - rate;
    dxdt[1] = p.qV * (p.Tf - x[1]) + p.heat * rate + p.cool * (u[0] - x[1]);
  };
  return {
    model: { states: ["c", "T"], inputs: ["coolant"], rates, substeps: p.substeps },
    sampleTime: p.dt,
    horizon: p.N,
    inputs: { coolant: { lower: p.uMin, upper: p.uMax, maxMove: p.duMax, moveWeight: p.wd } },
    track: [
      { of: "c", reference: p.cRef, weight: p.wc },
      { of: "T", reference: p.TRef, weight: p.wT },
      { of: "coolant", reference: p.uRef, weight: p.wu },
    ],
    constraints: [{ of: "T", upper: p.TMax }],
  };
}

/** `units` multiply the six states. */
export function crystallizer(p = reference["mpc-crystallizer"].parameters, units = [1, 1, 1, 1, 1, 1]) {
  const third = (x) => p.seeds * (x[0] / units[0]) ** 3 + x[4] / units[4];
  const supersaturation = (_t, x) => {
    const T = x[5] / units[5];
    return (p.c0 - p.rhoKv * (third(x) - p.seeds * p.x0[0] ** 3)) / (p.a[0] + p.a[1] * T + p.a[2] * T * T) - 1;
  };
  const rates = (t, x, u, dxdt) => {
    const s = Math.max(supersaturation(t, x), 0);
    const growth = p.kg * s ** p.g;
    dxdt[0] = growth * units[0];
    dxdt[1] = p.kb * s ** p.b * third(x) * units[1];
    for (let i = 1; i <= 3; i++) dxdt[i + 1] = (i * growth * x[i] * units[i + 1]) / units[i];
    dxdt[5] = (u[0] * units[5] - x[5]) / p.lag;
  };
  return {
    model: { states: ["L", "n0", "n1", "n2", "n3", "T"], inputs: ["jacket"], rates, substeps: p.substeps },
    sampleTime: p.dt,
    endTime: p.N * p.dt,
    inputs: { jacket: { lower: p.uMin, upper: p.uMax, maxMove: p.duMax, moveWeight: p.wd } },
    terminalCost: (_t, x) => x[4] / units[4] / 1000 + p.wL * (x[0] / units[0] - p.LRef) ** 2,
    constraints: [{ of: supersaturation, name: "supersaturation", upper: p.sMax }],
  };
}

export const doubleIntegrator = {
  states: ["position", "speed"],
  inputs: ["force"],
  rates: (_t, x, u, dxdt) => {
    dxdt[0] = x[1];
    dxdt[1] = u[0];
  },
};

/** x(k+1) = a x + u */
export function scalar(a) {
  return { states: ["x"], inputs: ["u"], next: (_t, x, u, next) => next.set([a * x[0] + u[0]]) };
}

export function loopOf(problem, controller, p, changes = {}) {
  const steps = p.steps ?? p.N;
  return {
    plant: problem.model,
    initial: p.x0,
    previousInput: [p.uPrev],
    controller,
    sampleTime: p.dt,
    steps,
    ...changes,
  };
}
