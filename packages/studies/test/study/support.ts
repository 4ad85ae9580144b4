import { runStudy } from "../../src";

export { expectClose } from "../../../numerics/test/support";

export const HEAD = "ostwald: 1\nstudy: population-balance\n";

export function balance(keys, options = {}) {
  return runStudy(
    { ostwald: 1, study: "population-balance", coordinate: "length", time: { end: 1 }, ...keys },
    options,
  );
}

export function withFiles(files) {
  return { readFile: (path) => new TextEncoder().encode(files[path]) };
}

export function failure(promise) {
  return promise.then(
    () => expect.unreachable("the study ran"),
    (error) => error,
  );
}
