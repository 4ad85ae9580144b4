import {
  continueRun,
  reweight,
  Sampler,
  type SavedState,
  type State,
  type StateRun,
  sampleState,
  toExtendedXyz,
} from "@ostwald/cell-model-mc";
import { InputError, OstwaldError } from "@ostwald/numerics";
import { z } from "zod";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import { bytesOf } from "../../population/size-files";
import { constant, header } from "../../schema/value";
import type { ReadFile, RunOptions, StudyKind } from "../kind";
import { addEstimate, addHistograms, DENSITY_AXIS } from "./describe";
import { fieldKey, Reader, seedKey, systemKeys } from "./system";

const HISTORY_ROWS = 200;
/** With fewer samples, a histogram and high moments are noise. */
const LEAST_FOR_DISTRIBUTION = 100;

const schema = z
  .strictObject({
    ...header("cell-model"),
    ...systemKeys,
    reducedTemperature: constant("kT/ε. Hard spheres need none.").optional(),
    betaPressure: constant("The pressure as Pσ³/kT."),
    field: fieldKey
      .default(0)
      .describe(
        "The field that favours one particle in each cell: 0 is the ordinary fluid, and constrained allows nothing else.",
      ),
    umbrella: z
      .strictObject({
        density: constant("Its centre."),
        spring: constant("The weight is exp(-spring/2 ln²(ρ/density))."),
      })
      .optional()
      .describe("A bias that holds the density near a value. The averages are those of the biased run."),
    startDensity: constant("The density of the start on the lattice. Default: a guess from the state.").optional(),
    resume: z
      .strictObject({
        file: z.string().min(1).describe("The state.json of an earlier run, relative to the study file."),
      })
      .optional()
      .describe("Goes on from a saved state, in place of starting on the lattice."),
    equilibration: constant(
      "Sweeps that tune the steps and are not averaged. Default: a fifth of sweeps, or none on resuming.",
    ).optional(),
    sweeps: constant("Sweeps to average over. A sweep tries to displace each particle once.").default(20000),
    seed: seedKey,
  })
  .describe("Averages at one state of the generalized cell model, by Monte Carlo at constant pressure.");

type Data = z.output<typeof schema>;

/** The saved chain at the study's state, and the keys in which its own state differed. */
async function resumed(
  file: string,
  system: Pick<SavedState, "potential" | "particles">,
  state: State,
  readFile?: ReadFile,
): Promise<{ saved: SavedState; changed: string[] }> {
  const path = ["resume", "file"];
  const text = new TextDecoder().decode(await bytesOf(file, path, readFile));
  let sampler: Sampler;
  try {
    sampler = Sampler.restore(text);
  } catch (error) {
    throw error instanceof OstwaldError ? withPath(error, path) : error;
  }
  const before = sampler.state;
  // The library may have saved walls or weights, which the study does not show.
  sampler.setState({ ...Object.fromEntries(Object.keys(before).map((key) => [key, undefined])), ...state });
  const saved = sampler.save();
  for (const key of ["potential", "particles"] as const) {
    if (JSON.stringify(saved[key]) === JSON.stringify(system[key])) continue;
    throw new InputError("conflicting-keys", `differs from that of ${file}. Give the same, or leave resume out.`, [
      key,
    ]);
  }
  const keys = Object.keys({ ...before, ...saved.state }) as (keyof State)[];
  return { saved, changed: keys.filter((key) => JSON.stringify(before[key]) !== JSON.stringify(saved.state[key])) };
}

function describe(run: StateRun, findings: Findings): void {
  const { trace, saved, acceptance } = run;
  for (const key of ["density", "volumePerParticle", "energy", "occupied"] as const)
    addEstimate(findings, key, run[key]);
  if (trace.volume.length >= LEAST_FOR_DISTRIBUTION && acceptance.volume > 0) {
    const samples = reweight([trace]);
    for (const [name, estimate] of Object.entries(samples.fluctuations(saved.state)))
      addEstimate(findings, name, estimate);
    addHistograms(findings, [{ phase: "sampled", ...samples.histogram(saved.state, 40) }]);
  }
  findings.value("effectiveSamples", Math.round(run.effectiveSamples), "1");
  findings.value("acceptance", acceptance.displacement, "1");
  findings.value("volumeAcceptance", acceptance.volume, "1");
  findings.value("energyDrift", run.energyDrift, "1");

  const every = Math.ceil(trace.volume.length / HISTORY_ROWS);
  const rows = [...trace.volume.keys()].filter((sample) => sample % every === 0);
  findings.column("samples", "sample", rows, "1");
  findings.column(
    "samples",
    "density",
    rows.map((n) => trace.particles / trace.volume[n]),
    "1",
  );
  findings.column(
    "samples",
    "energy",
    rows.map((n) => trace.energy[n] / trace.particles),
    "1",
  );
  findings.column(
    "samples",
    "occupied",
    rows.map((n) => trace.singlyOccupied[n] / trace.particles),
    "1",
  );
  findings.figures.push({
    title: "Density along the run",
    x: { label: "Sample" },
    y: DENSITY_AXIS,
    series: [{ mark: "line", table: "samples", x: "sample", y: "density" }],
  });
  findings.files = {
    "state.json": `${JSON.stringify(saved)}\n`,
    "configuration.xyz": toExtendedXyz(Sampler.restore(saved).configuration()),
  };
}

async function run(data: Data, options: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const read = new Reader(data);
  const system = read.system();
  const { umbrella, resume } = data;
  const state: State = {
    reducedTemperature: read.optional(data.reducedTemperature, "reducedTemperature"),
    betaPressure: read.number(data.betaPressure, "betaPressure"),
    field: read.field(data.field),
    umbrella: umbrella && {
      density: read.number(umbrella.density, "umbrella", "density"),
      spring: read.number(umbrella.spring, "umbrella", "spring"),
    },
  };
  const length = {
    sweeps: read.number(data.sweeps, "sweeps"),
    equilibration: read.optional(data.equilibration, "equilibration"),
  };
  const startDensity = read.optional(data.startDensity, "startDensity");
  const { saved, changed = [] } = resume ? await resumed(resume.file, system, state, options.readFile) : {};
  if (changed.length > 0 && length.equilibration === undefined)
    findings.warnings.push(
      `${resume?.file} differs from this study in ${changed.join(", ")}. The run goes on at the study's state without settling there first. Give equilibration, or the saved state's values.`,
    );
  if (resume)
    findings.notes.push(
      `${resume.file}: the run goes on with its particles and random numbers, so seed and startDensity play no part.`,
    );
  const work = (tasks: RunOptions): Promise<StateRun> =>
    saved ? continueRun(saved, length, tasks) : sampleState({ ...system, ...state, ...length, startDensity }, tasks);
  describe(await read.solve(findings, options, work), findings);
  return findings;
}

export const cellModelStudy: StudyKind<Data> = { schema, run };
