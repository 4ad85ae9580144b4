import { findCoexistence } from "@ostwald/cell-model-mc";
import { z } from "zod";
import { Findings } from "../../findings";
import { constant, header } from "../../schema/value";
import type { RunOptions, StudyKind } from "../kind";
import { addCost, addEstimate, addHistograms, addRoute } from "./describe";
import { fieldKey, maxSweepsKey, Reader, seedKey, systemKeys } from "./system";

const schema = z
  .strictObject({
    ...header("coexistence"),
    between: z
      .array(z.enum(["fluid", "vapour", "liquid", "solid"]).describe("A phase."))
      .max(3)
      .describe(
        "[fluid, solid] for freezing, [vapour, liquid] for condensation, or [vapour, liquid, solid] for the triple point.",
      ),
    ...systemKeys,
    reducedTemperature: constant("kT/ε. Hard spheres and the triple point need none.").optional(),
    field: fieldKey.optional().describe("For condensation only: the cell field, a number or constrained. Default 0."),
    standardError: constant(
      "Of betaPressure, or of the triple point's temperature. Default: what 0.003 kT in the chemical potentials gives.",
    ).optional(),
    maxSweeps: maxSweepsKey,
    seed: seedKey,
  })
  .describe("Where two or three phases coexist, from a ladder of states that is refined until the error is reached.");

type Data = z.output<typeof schema>;

async function run(data: Data, options: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const read = new Reader(data);
  const settings = {
    ...read.system(),
    between: data.between,
    reducedTemperature: read.optional(data.reducedTemperature, "reducedTemperature"),
    field: read.field(data.field),
    standardError: read.optional(data.standardError, "standardError"),
    maxSweeps: read.optional(data.maxSweeps, "maxSweeps"),
  };
  const found = await read.solve(findings, options, (tasks) => findCoexistence(settings, tasks));
  if (found.reducedTemperature) addEstimate(findings, "reducedTemperature", found.reducedTemperature);
  addEstimate(findings, "betaPressure", found.betaPressure);
  for (const { name, density } of found.phases) addEstimate(findings, `${name}Density`, density);
  addHistograms(
    findings,
    found.phases.map(({ name, histogram }) => ({ phase: name, ...histogram })),
  );
  addRoute(findings, found);
  addCost(findings, found.cost);
  return findings;
}

export const coexistenceStudy: StudyKind<Data> = { schema, run };
