import { describe, expect, it } from "vitest";
import { createTransport, lineMesh } from "../../src";
import {
  EMPTY,
  errorOf,
  evenEdges,
  failure,
  field,
  lognormal,
  oneSize,
  SCHEMES,
  square,
  totals,
  unrealizableCells,
} from "./support";

const uniformFlow = (mesh, speed) => ({ fluxes: new Float64Array(mesh.from.length).fill(speed) });

const FRONTS = {
  "two distributions": [lognormal(1e12, 1e-6, 0.3), lognormal(1e8, 5e-5, 0.1)],
  "particles and clear fluid": [lognormal(1e12, 1e-6, 0.3), EMPTY],
  "two single sizes": [oneSize(1e9, 1e-5), oneSize(3e9, 3e-5)],
  "one size and clear fluid": [oneSize(1e9, 1e-5), EMPTY],
  "nuclei of size zero and a distribution": [oneSize(1e14, 0), lognormal(1e8, 5e-5, 0.4)],
  "two narrow distributions": [lognormal(1, 1, 0.002), lognormal(5, 1.5, 0.01)],
};

const block = (inside, outside) => (x) => (x > 0.2 && x < 0.5 ? inside : outside);
const PROFILES = {
  ...Object.fromEntries(Object.entries(FRONTS).map(([name, sets]) => [name, block(...sets)])),
  "clear fluid and a graded slug": (x) => block(lognormal(1e9, 1e-4 * x, 0.1), EMPTY)(x),
};

function expectConserved(before, after, outflow = EMPTY) {
  for (const [k, total] of before.entries())
    expect(Math.abs(after[k] + outflow[k] - total)).toBeLessThan(1e-12 * Math.max(total, Math.abs(outflow[k])));
}

describe.each(SCHEMES)("%s", (scheme) => {
  it.each(Object.keys(PROFILES))("keeps every cell realizable, and conserves, between %s", (name) => {
    const mesh = lineMesh(evenEdges(60), { ends: "periodic" });
    const transport = createTransport(mesh, { scheme });
    const flow = uniformFlow(mesh, -1);
    for (const share of [1, 0.37]) {
      const moments = field(mesh, PROFILES[name]);
      const before = totals(mesh, moments);
      for (let step = 0; step < 100; step++) {
        expect(transport.step(moments, share * transport.largestStep(flow), flow)).toBe(1);
        expect(unrealizableCells(moments)).toBe(0);
      }
      expectConserved(before, totals(mesh, moments));
    }
  });

  it("does so in a vortex of triangles", () => {
    const { mesh, fluxes } = square(10, (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y), { triangles: true });
    const sets = [EMPTY, oneSize(1e10, 2e-5), ...FRONTS["two distributions"]];
    const moments = field(mesh, (x, y) => sets[2 * Number(x > 0.5) + Number(y > 0.5)]);
    const before = totals(mesh, moments);
    const transport = createTransport(mesh, { scheme });
    for (let step = 0; step < 100; step++) {
      transport.step(moments, transport.largestStep({ fluxes }), { fluxes });
      expect(unrealizableCells(moments)).toBe(0);
    }
    expectConserved(before, totals(mesh, moments));
  });

  it("fills an uneven pipe with its inflow, and books what crosses the ends", () => {
    const mesh = lineMesh(evenEdges(20).map((x) => x + x * x));
    const [inflow, old] = FRONTS["two distributions"];
    const moments = field(mesh, () => old);
    const transport = createTransport(mesh, { scheme });
    const before = totals(mesh, moments);
    expect(transport.step(moments, 20, { ...uniformFlow(mesh, 1), inflow })).toBeGreaterThan(300);
    expect(
      errorOf(
        mesh,
        moments,
        field(mesh, () => inflow),
      ),
    ).toBeLessThan(1e-9);
    expectConserved(before, totals(mesh, moments), transport.netOutflow);
  });

  it("flushes a pipe to nothing without a fault from underflow", () => {
    const mesh = lineMesh(evenEdges(4));
    const moments = field(mesh, () => lognormal(1e12, 1e-6, 0.3));
    const transport = createTransport(mesh, { scheme });
    for (let step = 0; step < 2500; step++) {
      transport.step(moments, 0.11, uniformFlow(mesh, 1));
      expect(unrealizableCells(moments)).toBe(0);
    }
    expect(Math.max(...moments)).toBe(0);
  });

  it("settles a suspension into a bed that is full and no fuller", () => {
    const mesh = lineMesh(evenEdges(100), { ends: ["wall", "wall"] });
    const unit = lognormal(1, 1e-4, 0.2);
    const factor = Math.PI / 6;
    const moments = field(mesh, () => unit.map((moment) => (0.3 * moment) / (factor * unit[3])));
    const fractions = () => moments.filter((_, i) => i % 6 === 3).map((m3) => factor * m3);
    const before = totals(mesh, moments);
    const transport = createTransport(mesh, { scheme, volumeFraction: { order: 3, factor } });
    const flow = { ...uniformFlow(mesh, 0), relativeFluxes: uniformFlow(mesh, -1).fluxes };
    for (let step = 1; step <= 400; step++) {
      transport.step(moments, 0.005, flow);
      expect(Math.max(...fractions())).toBeLessThan(1 + 1e-12);
      expect(unrealizableCells(moments)).toBe(0);
      if (step !== 100) continue;
      // Kynch's shocks for the flux α(1 - α): the bed rises at 0.3 and the clear fluid descends at 0.7.
      const exact = Array.from(mesh.cellCentres, (x) => (x < 0.15 ? 1 : x < 0.65 ? 0.3 : 0));
      expect(fractions().reduce((sum, value, c) => sum + Math.abs(value - exact[c]) / 100, 0)).toBeLessThan(0.015);
    }
    expect(fractions()[25]).toBeCloseTo(1, 6);
    expect(fractions()[35]).toBeCloseTo(0, 6);
    expectConserved(before, totals(mesh, moments));
  });

  it("stays bounded where a vortex stirs a settling bed", () => {
    const { mesh, fluxes } = square(10, (x, y) => 0.05 * Math.sin(Math.PI * x) * Math.sin(Math.PI * y));
    const flow = { fluxes, relativeFluxes: square(10, (x) => x).fluxes };
    const moments = field(mesh, (x, y) => {
      const set = lognormal(1, 1 + 2 * x * y, 0.3);
      return set.map((moment) => ((x < 0.5 ? 0.95 : 0.2) * moment) / set[3]);
    });
    const transport = createTransport(mesh, { scheme, volumeFraction: { order: 3, factor: 1 } });
    for (let step = 0; step < 100; step++) {
      transport.step(moments, transport.largestStep(flow), flow);
      expect(Math.max(...moments.filter((_, i) => i % 6 === 3))).toBeLessThan(1 + 1e-11);
      expect(unrealizableCells(moments)).toBe(0);
    }
  });
});

it("a limited second-order scheme for each moment on its own leaves moment space at the same front", () => {
  let moments = field(lineMesh(evenEdges(60)), PROFILES["clear fluid and a graded slug"]);
  const euler = (m) => {
    const at = (i) => m[(i + m.length) % m.length];
    const face = (i) => {
      const [a, b] = [at(i) - at(i - 6), at(i + 6) - at(i)];
      return at(i) + (a * b > 0 ? Math.sign(a) * Math.min(Math.abs(a), Math.abs(b), Math.abs(a + b) / 4) : 0);
    };
    return m.map((value, i) => value - 0.25 * (face(i) - face(i - 6)));
  };
  let worst = 0;
  for (let step = 0; step < 200; step++) {
    const start = moments;
    moments = euler(euler(start)).map((value, i) => (value + start[i]) / 2);
    worst = Math.max(worst, unrealizableCells(moments));
  }
  expect(worst).toBeGreaterThan(0);
});

describe("bad input", () => {
  const mesh = lineMesh(evenEdges(3));
  const flow = uniformFlow(mesh, 1);
  const good = () => field(mesh, () => lognormal(1, 1, 0.2));
  const step = (moments, dt, given, options = {}) => createTransport(mesh, options).step(moments, dt, given);
  const bounded = { volumeFraction: { order: 3, factor: 0.1 } };

  it.each([
    ["unrealizable-moments", "moments.6", () => step(good().fill(0.5, 8, 9), 0.1, flow)],
    ["invalid-value", "moments.0", () => step(good().fill(Number.NaN, 5, 6), 0.1, flow)],
    ["invalid-value", "moments", () => step(good().subarray(6), 0.1, flow)],
    ["unrealizable-moments", "inflow.0", () => step(good(), 0.1, { ...flow, inflow: [1, 1, 0.5, 1, 1, 1] })],
    ["invalid-value", "dt", () => step(good(), -1, flow)],
    ["step-too-large", "dt", () => step(good(), 1e9, flow)],
    ["invalid-value", "flow.fluxes.1", () => step(good(), 1, { fluxes: [1, Number.NaN, 1, 1] })],
    ["unknown-key", "flow.inflows", () => step(good(), 1, { ...flow, inflows: EMPTY })],
    ["invalid-value", "flow.relativeFluxes", () => step(good(), 1, { ...flow, relativeFluxes: flow.fluxes })],
    [
      "unbalanced-flow",
      "flow.fluxes",
      () => step(good(), 1, { fluxes: [1, 2, 2, 2], relativeFluxes: flow.fluxes }, bounded),
    ],
    ["invalid-value", "mesh.cellCentres", () => createTransport({ volumes: [1, 1], from: [0], to: [1] })],
    ["invalid-value", "mesh.to.0", () => createTransport({ volumes: [1, 1], from: [0], to: [2] })],
    ["invalid-value", "edges.2", () => lineMesh([0, 1, 1])],
  ])("gives %s at %s", (code, path, action) => {
    const error = failure(action);
    expect([error.code, error.path.join(".")]).toEqual([code, path]);
  });
});
