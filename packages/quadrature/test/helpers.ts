import { expect } from "vitest";

/** Each value within `rtol` of the one expected, relative to it or to `floor` if that is larger. */
export function expectClose(actual, expected, rtol, floor = 0) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    const allowed = rtol * Math.max(Math.abs(expected[i]), floor);
    expect(Math.abs(actual[i] - expected[i]), `entry ${i}: ${actual[i]} for ${expected[i]}`).toBeLessThanOrEqual(
      allowed,
    );
  }
}

export const range = (length) => Array.from({ length }, (_, k) => k);

export function momentsOf({ nodes, weights }, count) {
  return range(count).map((k) => Array.from(nodes).reduce((sum, x, i) => sum + weights[i] * x ** k, 0));
}

export function gammaMoments(count, shape, scale = 1, total = 1) {
  const moments = [total];
  for (let k = 1; k < count; k++) moments.push(moments[k - 1] * (shape + k - 1) * scale);
  return moments;
}

export function normalMoments(count, mean, deviation) {
  const moments = [1, mean];
  for (let k = 2; k < count; k++) moments.push(mean * moments[k - 1] + (k - 1) * deviation ** 2 * moments[k - 2]);
  return moments;
}

export const lognormalMoments = (count, sigma, median = 1) =>
  range(count).map((k) => median ** k * Math.exp(0.5 * (k * sigma) ** 2));

export function seededUniform(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}
