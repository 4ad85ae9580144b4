import { OstwaldError } from "@ostwald/numerics";
import { controlReactor } from "@ostwald/reduced-order";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import type { RunOptions, StudyKind } from "../kind";
import { build } from "./build";
import { describeControl } from "./findings";
import { schema, type TubularReactorData } from "./schema";

async function run(data: TubularReactorData, { signal, onProgress }: RunOptions): Promise<Findings> {
  const { problem, units, warnings } = build(data);
  const findings = new Findings();
  findings.warnings.push(...warnings);
  const began = performance.now();
  try {
    const result = controlReactor(problem, { verify: data.verify, signal, onProgress });
    findings.seconds = (performance.now() - began) / 1000;
    describeControl(findings, result, units);
  } catch (error) {
    throw error instanceof OstwaldError && error.path[1] === "reaction" ? withPath(error, ["reaction"]) : error;
  }
  return findings;
}

export const tubularReactorStudy: StudyKind<TubularReactorData> = { schema, run };
