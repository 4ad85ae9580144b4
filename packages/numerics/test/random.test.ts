import { expect, test } from "vitest";
import { Random } from "../src";

const mean = (count, draw) => Array.from({ length: count }, (_, i) => draw(i)).reduce((a, b) => a + b) / count;

test("the state 1, 2, 3, 4 gives the known start of xoshiro128**", () => {
  const random = Random.restore([1, 2, 3, 4]);
  expect(Array.from({ length: 5 }, () => random.uint32())).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
});

test("a saved state goes on bit for bit", () => {
  const random = new Random(5, 2);
  random.normal();
  const copy = Random.restore(JSON.parse(JSON.stringify(random.save())));
  expect([copy.normal(), copy.uniform()]).toEqual([random.normal(), random.uniform()]);
});

test.each([
  ["uniform", 1, 1 / 2, 1 / 12],
  ["normal", 1, 0, 1],
  ["normal", 2, 1, 2],
  ["normal", 4, 3, 96],
  ["exponential", 1, 1, 1],
  ["exponential", 2, 2, 20],
])("%s draws have the right moment of order %i", (kind, order, expected, variance) => {
  const random = new Random(1);
  expect(Math.abs(mean(1e5, () => random[kind]() ** order) - expected)).toBeLessThan(4 * Math.sqrt(variance / 1e5));
});

test("the first draws of neighbouring streams and seeds are uncorrelated", () => {
  const first = (seed, stream) => new Random(seed, stream).normal();
  expect(Math.abs(mean(1e4, (i) => first(0, i) * first(0, i + 1)))).toBeLessThan(0.04);
  expect(Math.abs(mean(1e4, (i) => first(i, 0) * first(i + 1, 0)))).toBeLessThan(0.04);
  expect(first(1, 2)).not.toBe(first(2, 1));
});

test("a bad seed or state is refused", () => {
  expect(() => new Random(0.5)).toThrow(/seed/);
  expect(() => Random.restore([0, 0, 0, 0])).toThrow(/state/);
});
