import { expect } from "vitest";
import { OstwaldError } from "../src";

export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export function expectClose(actual: number, expected: number, relative: number, absolute = 0): void {
  const allowed = relative * Math.abs(expected) + absolute;
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(allowed);
}

export function errorOf(action: () => unknown): OstwaldError {
  try {
    action();
  } catch (error) {
    if (error instanceof OstwaldError) return error;
    throw error;
  }
  throw new Error("nothing was thrown");
}

export function codeOf(action: () => unknown): string {
  return errorOf(action).code;
}
