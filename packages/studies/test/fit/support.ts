import { runStudy } from "../../src";
import { withFiles } from "../study/support";

export function runFit(study, files, options = {}) {
  return runStudy({ ostwald: 1, study: "fit", starts: 1, ...study }, { ...withFiles(files), threads: 1, ...options });
}

/** The rows of `tables.parameters`, by name. */
export function estimates({ tables: { parameters } }) {
  const row = (i) => Object.fromEntries(Object.entries(parameters).map(([key, cells]) => [key, cells[i]]));
  return Object.fromEntries(parameters.name.map((name, i) => [name, row(i)]));
}

/** Runs the study that a fit wrote, with no files but those that came with it. */
export function runFitted({ files }) {
  return runStudy(files["fitted.yaml"], withFiles(files));
}
