import { expect, it } from "vitest";
import { createTransport, lineMesh } from "../../src";
import { errorOf, evenEdges, field, lognormal, square } from "./support";

const wave = (x) => Math.sin(2 * Math.PI * x);
const numberWave = (x) => lognormal(1e9 * (2 + wave(x)), 1e-5, 0.3);
const sizeWave = (x) => lognormal(1e9 * (2 + wave(x)), 1e-5 * (1 + 0.2 * wave(x + 0.2)), 0.3 + 0.05 * wave(x + 0.4));

/** One lap of a periodic line, at a Courant number of 0.4. */
function lap(profile, scheme, cells) {
  const mesh = lineMesh(evenEdges(cells), { ends: "periodic" });
  const moments = field(mesh, profile);
  const transport = createTransport(mesh, { scheme });
  const flow = { fluxes: new Float64Array(cells).fill(1) };
  for (let step = 0; step < 2.5 * cells; step++) transport.step(moments, 0.4 / cells, flow);
  return errorOf(mesh, moments, field(mesh, profile));
}

/** A smooth hump, carried obliquely. */
function drift(triangles, scheme, n) {
  const { mesh, fluxes } = square(n, (x, y) => y - 0.5 * x, { triangles, open: true });
  const at = (t) => (x, y) => {
    const hump = Math.exp(-((x - 0.45 - t) ** 2 + (y - 0.45 - 0.5 * t) ** 2) / 0.02);
    return lognormal(1 + hump, 1 + 0.2 * hump, 0.3);
  };
  const moments = field(mesh, at(0));
  createTransport(mesh, { scheme }).step(moments, 0.1, { fluxes, inflow: lognormal(1, 1, 0.3) });
  return errorOf(mesh, moments, field(mesh, at(0.1)));
}

const CASES = {
  "a wave of number": [(scheme, cells) => lap(numberWave, scheme, cells), 200],
  "a wave of number and size": [(scheme, cells) => lap(sizeWave, scheme, cells), 200],
  squares: [(scheme, n) => drift(false, scheme, n), 40],
  triangles: [(scheme, n) => drift(true, scheme, n), 40],
};

it.each([
  ["upwind", "a wave of number", 1],
  ["upwind", "a wave of number and size", 1],
  ["upwind", "squares", 1],
  ["upwind", "triangles", 1],
  ["vikas", "a wave of number", 2],
  ["vikas", "a wave of number and size", 1],
  ["vikas", "squares", 1],
  ["vikas", "triangles", 1],
  ["zeta", "a wave of number", 2],
  ["zeta", "a wave of number and size", 2],
  ["zeta", "squares", 2],
  ["zeta", "triangles", 2],
])("%s on %s has order %d", (scheme, name, order) => {
  const [error, coarse] = CASES[name];
  // The limiter clips each of the six quantities at its own extrema, which puts off the asymptote.
  const cells = scheme === "zeta" && name.endsWith("size") ? 400 : coarse;
  expect(Math.abs(Math.log2(error(scheme, cells) / error(scheme, 2 * cells)) - order)).toBeLessThan(0.2);
});
