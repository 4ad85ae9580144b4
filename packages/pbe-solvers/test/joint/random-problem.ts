/** A problem with a random choice of processes. `A`, `B`, `N` and `T` are the units of a, b, number and time. */
export function randomProblem(random, { A = 1, B = 1, N = 1, T = 1 } = {}) {
  const between = (low, high) => low + (high - low) * random();
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const maybe = (chance, value) => (random() < chance ? value : undefined);
  const point = () => [A * between(0.3, 2), B * between(0.3, 2)];
  const geometricSd = [between(1.05, 1.6), between(1.05, 1.6)];
  const spread = () => ({ lognormal: { number: N, median: point(), geometricSd, correlation: between(-0.8, 0.9) } });
  const single = () => ({ monodisperse: { number: N, size: point() } });
  const [a, b] = [`(a/${A})`, `(b/${B})`];
  const size = `(${a} + ${b})`;
  const initial = pick(spread(), spread(), single(), [single(), single()], [spread(), single()], undefined);
  const kernel = pick(
    "1",
    `0.2*(${size} + partner(${size}))^0.5`,
    `(2 + ${size}^(1/3)/partner(${size})^(1/3) + partner(${size})^(1/3)/${size}^(1/3))/4`,
  );
  const rate = (...laws) => `${between(0.1, 0.6)}*${pick(...laws)}`;
  return {
    coordinate: ["a", "b"],
    mass: size,
    initial,
    growth: maybe(0.5, [
      `${A / T}*${rate("1", `1/(1 + ${a})`, `sqrt(${size})`)}`,
      `${B / T}*${rate("1", b, `(1 + ${a})^0.3`)}`,
    ]),
    nucleation: maybe(initial ? 0.3 : 1, { rate: `${N / T}*${rate("1", `exp(-t/${T})`)}`, size: [0.05 * A, 0.02 * B] }),
    aggregation: maybe(0.6, `${1 / N / T}*${rate(kernel)}`),
    breakage: maybe(0.4, {
      rate: `${rate("1", size, `sqrt(${size})`)}/${T}`,
      daughters: pick("uniform", "symmetric"),
      independent: random() < 0.5,
    }),
    removal: maybe(0.4, `${rate("1", `exp(-${a})`, `${b}/(1 + ${b})`)}/${T}`),
    feed: maybe(0.2, { rate: 0.2 / T, distribution: spread() }),
    time: { end: T * between(1, 5), outputs: [0] },
  };
}
