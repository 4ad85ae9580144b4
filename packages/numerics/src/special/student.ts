import { findRoot } from "../calculus/find-root";

/** The probability that |t| < sqrt(freedom) tan(angle). For whole degrees of freedom the series is finite. */
function centralShare(angle: number, freedom: number): number {
  const odd = freedom % 2;
  const cosine = Math.cos(angle);
  let term = odd ? cosine : 1;
  let sum = 0;
  for (let power = odd; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The t for which Student's distribution has 95% between -t and t. `freedom` is a whole number from 1. */
export function student95(freedom: number): number {
  return Math.sqrt(freedom) * Math.tan(findRoot((angle) => centralShare(angle, freedom) - 0.95, 0, Math.PI / 2));
}
