function seededRandom(seed) {
  let state = Math.imul(seed + 1, 2654435761);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A problem with a random choice of processes, in units of size L, of number N and of time T. */
export function randomProblem(seed, L = 1, N = 1, T = 1) {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const around = (value) => value * 4 ** (2 * random() - 1);
  const maybe = (value) => (random() < 0.55 ? value : undefined);
  const coordinate = pick(["length", "volume"]);
  const mass = coordinate === "length" ? L ** 3 : L;
  const [x, y] = [`(x/${L})`, `(y/${L})`];
  const initial = pick([
    undefined,
    { monodisperse: { number: N, size: around(L) } },
    { lognormal: { number: N, median: around(L), geometricSd: 1.1 + 0.5 * random() } },
    { normal: { number: N, mean: L, sd: around(0.1 * L) } },
  ]);
  const erosion = [
    { count: 1, fraction: 0.5, offset: -1e-4 * mass },
    { count: 1, fraction: 0.5, offset: 1e-4 * mass },
  ];
  const [rate, daughters] = pick([
    [`${x}`, "uniform"],
    [`${x}^2/(1 + ${x})`, "symmetric"],
    [`${x}`, { density: "12*z*(1 - z)" }],
    [`${x}^3/(1 + ${x}^3)`, { pieces: erosion, smallestParent: (coordinate === "length" ? 0.06 : 2e-4) * L }],
  ]);
  return {
    coordinate,
    initial,
    growth: maybe(`${around(L / T)}*max(c, 0)*${pick(["1", `(1 + 0.3*${x})`, `1/(1 + ${x})`, `sqrt(1 + ${x})`])}`),
    nucleation: maybe({ rate: `${around(N / T)}*max(c, 0)^2`, size: pick([0, 0.01, 0.3]) * L }),
    aggregation: maybe(
      `${around(0.3 / (N * T))}*${pick(["1", `(${x} + ${y})/4`, `(1 + ${x}*${y})/(1 + ${x} + ${y})`])}`,
    ),
    breakage: maybe({ rate: `${around(0.3 / T)}*${rate}`, daughters }),
    removal: maybe(`${around(0.5 / T)}*${pick(["1", `exp(-${x})`, `${x}/(1 + ${x})`])}`),
    feed: maybe({ rate: around(0.3 / T), distribution: { lognormal: { number: N, median: L, geometricSd: 1.3 } } }),
    states: { c: { initial: 1, rate: `(1 - c)/${T}`, perMassFormed: -0.02 / (N * mass) } },
    time: { end: 2 * T, outputs: [0.5 * T, 2 * T] },
  };
}
