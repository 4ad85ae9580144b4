import { expect } from "vitest";
import { surfacePreset } from "../src";

export { errorOf, expectClose } from "../../numerics/test/support";
export { default as reference } from "./reference/crystal-growth.json";

export const ROOM = { temperature: 300 };
export const ROUGH = { adsorption: 10, desorption: 12, migration: 8, bondEnergy: 100, sticking: 0.8 };

export function presetFace(name, face) {
  return { material: surfacePreset(name), face };
}

export function at(celsius, concentration) {
  return { temperature: celsius + 273.15, concentration };
}

export function failure(promise) {
  return promise.then(
    () => expect.unreachable("nothing was thrown"),
    (error) => error,
  );
}

export function codes({ warnings }) {
  return warnings.map(({ code }) => code);
}

export function statistics(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  return { mean, variance, error: Math.sqrt(variance / values.length) };
}
