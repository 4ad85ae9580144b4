import { seededRandom } from "./support";

/** A random problem and grid, in units of size, time and number that are the given multiples of the natural ones. */
export function draw(seed, size = 1, time = 1, number = 1) {
  const random = seededRandom(seed * 7919);
  for (let i = 0; i < 5; i++) random();
  const between = (low, high) => low + (high - low) * random();
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const maybe = (process) => (random() < 0.6 ? process : undefined);
  const coordinate = pick("length", "volume");
  const [x, y, t] = [`(x/${size})`, `(y/${size})`, `(t/${time})`];
  const shape = () =>
    pick(
      { lognormal: { number, median: between(1, 3) * size, geometricSd: between(1.1, 1.6) } },
      { normal: { number, mean: between(2, 4) * size, sd: between(0.1, 0.5) * size } },
      { monodisperse: { number, size: between(1, 3) * size } },
    );
  const mass = number * size ** (coordinate === "length" ? 3 : 1);
  const growth = pick("1", "-1", "c", `(1 + ${x}/3)`, `(${t} - 1)`, `(c - 1/${x})`);
  const kernel = pick("1", `(${x} + ${y})/9`, `c^2*abs(${x} - ${y})/(${x} + ${y})`);
  const problem = {
    coordinate,
    initial: maybe(shape()),
    growth: maybe(`${(between(0.1, 1) * size) / time}*${growth}`),
    nucleation: maybe({ rate: `${number / time}*c^2`, size: pick(0, 0.31) * size }),
    aggregation: maybe(`${between(0.1, 1) / (number * time)}*${kernel}`),
    breakage: maybe({ rate: `${between(0.05, 0.5) / time}*${x}`, daughters: pick("uniform", "symmetric") }),
    removal: maybe(`${between(0.1, 2) / time}*exp(-${x})`),
    feed: maybe({ rate: between(0.1, 1) / time, distribution: shape() }),
    states: { c: { initial: 1, perMassFormed: -0.02 / mass } },
    time: { end: 2 * time },
  };
  const cells = Math.round(between(20, 80));
  const grid = pick(
    { to: 12 * size, cells },
    { from: 0.05 * size, to: 30 * size, cells, spacing: "geometric" },
    { cells },
  );
  return { problem, grid, limiter: pick("van-leer", "minmod", "superbee", "mc", "upwind"), mass };
}
