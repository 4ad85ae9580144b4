import { describe, expect, test } from "vitest";
import { chyqmom, cqmom, densityAt, ecqmom, hyqmom, momentOrders, secondaryRule } from "../src";
import { errorOf, expectClose, gammaMoments, lognormalMoments, momentsOf, range, seededUniform } from "./helpers";
import reference from "./reference/moments.json";

function jointMoments({ nodes, weights }, orders) {
  const term = (order, i) => order.reduce((product, power, d) => product * nodes[d][i] ** power, weights[i]);
  return orders.map((order) => range(weights.length).reduce((sum, i) => sum + term(order, i), 0));
}

/** A lognormal distribution with log deviation 0.3 in each coordinate, and one correlation between all pairs. */
function correlatedLognormal(orders, medians, correlation) {
  return orders.map((order) => {
    const sum = order.reduce((total, power) => total + power, 0);
    const squares = order.reduce((total, power) => total + power * power, 0);
    const size = order.reduce((product, power, d) => product * medians[d] ** power, 1e12);
    return size * Math.exp(0.045 * (squares + correlation * (sum * sum - squares)));
  });
}

test("the layouts are as documented", () => {
  const text = (method, counts) =>
    momentOrders(method, counts)
      .map((order) => order.join(""))
      .join(" ");
  expect(text("cqmom", [2, 2])).toBe("00 10 20 30 01 11 02 12 03 13");
  expect(text("cqmom", [1, 2, 1])).toBe("000 100 010 020 030 001 011");
  expect(text("ecqmom", [2, 1])).toBe("00 10 20 30 40 01 11 02 12");
  expect(text("chyqmom", [3, 3])).toBe("00 10 01 20 11 02 30 03 40 04");
  expect(errorOf(() => cqmom([1, 2, 3], [2, 2])).message).toMatch(
    /the 10 that momentOrders\("cqmom", \[2, 2\]\) lists/,
  );
});

describe("CQMOM", () => {
  test("matches the reference rule", () => {
    const { m_i0, m_ij, expected } = reference["cqmom-lognormal"];
    const rule = cqmom([...m_i0, ...Object.values(m_ij).flat()], [3, 2]);
    expect(rule.status).toBe("full");
    expectClose(
      rule.nodes[0],
      expected.flatMap(({ x }) => [x, x]),
      1e-9,
    );
    expectClose(
      rule.nodes[1],
      expected.flatMap(({ y }) => y),
      1e-9,
    );
    expectClose(
      rule.weights,
      expected.flatMap((node) => node.conditional_weights.map((w) => w * node.weight)),
      1e-9,
    );
  });

  test("matches every moment in three coordinates of very different units", () => {
    const orders = momentOrders("cqmom", [3, 2, 2]);
    const moments = correlatedLognormal(orders, [1e-6, 1e-18, 300], 0.3);
    const rule = cqmom(moments, [3, 2, 2]);
    expect(rule).toMatchObject({ status: "full", weights: { length: 12 } });
    expectClose(jointMoments(rule, orders), moments, 1e-12);
  });

  test("finds the atoms of a degenerate set", () => {
    const atoms = {
      nodes: [
        [0, 2, 2],
        [0, 1, 3],
      ],
      weights: [5, 2, 1],
    };
    const rule = cqmom(jointMoments(atoms, momentOrders("cqmom", [3, 3])), [3, 3]);
    expect(rule.status).toBe("boundary");
    expectClose(
      [...rule.nodes[0], ...rule.nodes[1], ...rule.weights],
      [...atoms.nodes.flat(), ...atoms.weights],
      1e-12,
    );
    expect(cqmom(Array(10).fill(0), [2, 2])).toMatchObject({ status: "empty", weights: { length: 0 } });
  });

  test("keeps the moments in x when the conditional ones are not realizable", () => {
    const orders = momentOrders("cqmom", [3, 3]);
    const moments = correlatedLognormal(orders, [1, 1], -0.98);
    const rule = cqmom(moments, [3, 3]);
    expect(rule.status).toBe("unmatched");
    expectClose(jointMoments(rule, orders.slice(0, 9)), moments.slice(0, 9), 1e-12);
  });

  test("names an impossible pure moment", () => {
    const moments = [1, 1, 1, 0.5, 1];
    expect(errorOf(() => cqmom(moments, [1, 2])).message).toMatch(
      /^moments\[3\]: in coordinate 2, the variance is neg/,
    );
    expect(cqmom(moments, [1, 2], { onUnrealizable: "reduce" }).status).toBe("unrealizable");
  });
});

describe("ECQMOM", () => {
  const orders = momentOrders("ecqmom", [2, 2]);
  const kernels = [{ kernel: "gamma" }, { kernel: "lognormal" }];
  const inY = (sigma, low, high) =>
    range(5).map((j) => (lognormalMoments(5, sigma, low)[j] + lognormalMoments(5, sigma, high)[j]) / 2);
  const moments = orders.map(
    ([i, j]) =>
      6 * gammaMoments(5, 5, 0.2)[i] * inY(0.2, 1, 3)[j] + 4 * gammaMoments(5, 20, 0.2)[i] * inY(0.1, 2, 5)[j],
  );

  test("recovers a known mixture, with its secondary nodes and density", () => {
    const mixture = ecqmom(moments, [2, 2], { kernels });
    expect(mixture.status).toBe("full");
    const found = [mixture.marginal, ...mixture.conditionals].flatMap((part) => [part.sigma, ...part.nodes]);
    expectClose(found, [0.2, 1, 4, 0.2, 1, 3, 0.1, 2, 5], 1e-9);
    expectClose(jointMoments(secondaryRule(mixture, 3), orders), moments, 1e-11);
    const points = range(200).map((i) => 0.06 * (i + 0.5));
    const mixed = points.reduce((sum, x) => points.reduce((s, y) => s + x * y * densityAt(mixture, x, y), sum), 0);
    expectClose([mixed * 0.06 ** 2], [moments[6]], 1e-6);
  });

  test.each(["beta", "gaussian"])("matches the mixed moments with %s kernels in x", (kernel) => {
    const first = { kernel, support: kernel === "beta" ? [-1, 20] : undefined };
    const few = momentOrders("ecqmom", [2, 1]);
    const mixture = ecqmom(moments.slice(0, 9), [2, 1], { kernels: [first, {}] });
    expectClose(jointMoments(secondaryRule(mixture, 3), few), moments.slice(0, 9), 1e-10);
  });

  test("says when one kernel in x cannot hold a correlation", () => {
    const options = { kernels: [kernels[1], kernels[1]] };
    expect(ecqmom(correlatedLognormal(orders, [1, 2], 0), [2, 2], options).status).toBe("boundary");
    expect(ecqmom(correlatedLognormal(orders, [1, 2], 0.5), [2, 2], options).status).toBe("unmatched");
  });
});

describe("hyperbolic rules", () => {
  test("HyQMOM matches five moments with a node at the mean", () => {
    const moments = gammaMoments(5, 2, 3, 7);
    const rule = hyqmom(moments);
    expectClose([rule.nodes[1], ...momentsOf(rule, 5)], [6, ...moments], 1e-13);
    expect(hyqmom([2, 2, 10])).toEqual({
      nodes: Float64Array.of(-1, 3),
      weights: Float64Array.of(1, 1),
      status: "full",
    });
    expect(hyqmom([1, -2, 4, -8, 16])).toMatchObject({ nodes: Float64Array.of(-2), status: "boundary" });
    expect(errorOf(() => hyqmom([1, 0, 1, 0, 0.5])).path).toEqual(["moments", 4]);
  });

  test.each([[[2, 2]], [[3, 3]], [[2, 2, 2]], [[3, 3, 3]]])("CHyQMOM with %j nodes matches its moments", (counts) => {
    const uniform = seededUniform(13);
    const orders = momentOrders("chyqmom", counts);
    const shared = range(400).map(() => uniform() ** 2);
    const nodes = counts.map((_, d) => shared.map((s) => 10 ** -d * (s - 2 * uniform() ** 3)));
    const moments = jointMoments({ nodes, weights: shared.map(() => 1e6) }, orders);
    const rule = chyqmom(moments, counts);
    expect(rule).toMatchObject({ status: "full", weights: { length: counts[0] ** counts.length } });
    expectClose(jointMoments(rule, orders), moments, 1e-11);
  });

  test("a result that overflows is an error", () => {
    expect(errorOf(() => hyqmom([1.7e308, 1, 2, 3, 7])).code).toBe("not-finite");
  });

  test("CHyQMOM finds two crossing jets, and a gas at rest", () => {
    const orders = momentOrders("chyqmom", [3, 3]);
    const rule = chyqmom(
      jointMoments(
        {
          nodes: [
            [-1, 2],
            [3, 0.5],
          ],
          weights: [1, 3],
        },
        orders,
      ),
      [3, 3],
    );
    expect(rule.status).toBe("boundary");
    expectClose([...rule.nodes[0], ...rule.nodes[1], ...rule.weights], [-1, 2, 3, 0.5, 1, 3], 1e-12);
    expect(chyqmom([4, 0, 0, 0, 0, 0], [2, 2])).toMatchObject({ weights: Float64Array.of(4), status: "boundary" });
  });

  test("CHyQMOM keeps the covariances when it cannot match the rest", () => {
    const moments = [1, 0, 0, 1, 0.9, 1, 0, 0, 5, 1.5];
    const rule = chyqmom(moments, [3, 3]);
    expect(rule.status).toBe("unmatched");
    expectClose(jointMoments(rule, momentOrders("chyqmom", [2, 2])), moments.slice(0, 6), 1e-14, 1);
    expect(errorOf(() => chyqmom([1, 0, 0, 1, 2, 1], [2, 2])).path).toEqual(["moments", 4]);
  });
});

test("on an interval, or within a reach, CQMOM's conditional rule does not jump at the edge of moment space", () => {
  // Mean 1 and variance 1/4, with nodes held below 3: the third moment can be 2.21875 at most.
  for (const options of [{ supports: ["half-line", [0, 3]] }, { reach: 4 }]) {
    for (const third of [2.21875 - 1e-9, 2.21875 + 1e-9, 50]) {
      const { nodes, weights } = cqmom([1, 1, 1, 1.25, third], [1, 2], { ...options, onUnrealizable: "reduce" });
      expectClose([...nodes[1], ...weights], [0.875, 3, 16 / 17, 1 / 17], 1e-7);
    }
  }
  expect(errorOf(() => cqmom([1, 1, 1], [1, 1], { reach: 0 })).path).toEqual(["reach"]);
});
