import { erf } from "@ostwald/numerics/internal";

/** The L1 error of the final counts. `exact` gives the number between two corners. */
export function errorAgainst({ distribution: { edges, count } }, exact) {
  const height = edges[1].length - 1;
  return count.reduce((sum, found, at) => {
    const corner = (side) => [edges[0][Math.floor(at / height) + side], edges[1][(at % height) + side]];
    return sum + Math.abs(found - exact(corner(0), corner(1)));
  }, 0);
}

/** The number between two corners, for independent normal coordinates. */
export function bellBetween(mean, sd) {
  const below = (x, d) => erf((x - mean[d]) / (sd[d] * Math.SQRT2)) / 2;
  return (lower, upper) => (below(upper[0], 0) - below(lower[0], 0)) * (below(upper[1], 1) - below(lower[1], 1));
}
