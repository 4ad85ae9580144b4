// BPTI's solvation energy against APBS at the same error, and the growth of the multipole method's cost with the mesh.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "@ostwald/numerics";
import {
  atomicModel,
  type Body,
  type ElectrostaticsOptions,
  type ElectrostaticsProblem,
  readStructure,
  solveElectrostatics,
  type Vector3,
} from "@ostwald/protein-virial";
import { baselinePath, outputOf } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, Skipped, timeBest } from "./benchmark";

const BPTI = fileURLToPath(new URL("../../../shared/data/structures/bpti-residue-spheres.pqr", import.meta.url));
/** In kJ/mol, from APBS on ever finer grids. */
const CONVERGED = -927;
/** The larger mesh may cost up to 1/0.6 times as much for each panel. */
const LINEAR = 0.6;

const SCRIPT = `
const [library, input] = process.argv.slice(1);
const { solveElectrostatics } = await import(library);
const { problem, options } = JSON.parse(input);
const [memory, clock, processor] = [process.memoryUsage.rss(), performance.now(), process.cpuUsage()];
const { solvationEnergy, cost } = solveElectrostatics(problem, options);
const { user, system } = process.cpuUsage(processor);
const seconds = Math.min((performance.now() - clock) / 1e3, (user + system) / 1e6);
console.log(JSON.stringify({ seconds, megabytes: (1024 * process.resourceUsage().maxRSS - memory) / 1e6, solvationEnergy, ...cost }));
`;

interface Report {
  readonly seconds: number;
  readonly megabytes: number;
  readonly solvationEnergy: number;
  readonly panels: number;
}

/** The first solve of a new process, and the most memory that it adds. */
function firstSolve(problem: ElectrostaticsProblem, options: ElectrostaticsOptions): Report {
  const args = [import.meta.resolve("@ostwald/protein-virial"), JSON.stringify({ problem, options })];
  return JSON.parse(outputOf(process.execPath, ["--input-type=module", "--eval", SCRIPT, ...args]));
}

/** The least processor time of three runs on one thread, and the energy. */
function runApbs(): { seconds: number; energy: number } {
  if (spawnSync("apbs", ["--version"], { stdio: "ignore", cwd: tmpdir() }).error)
    throw new Skipped("apbs is not installed");
  const folder = mkdtempSync(join(tmpdir(), "ostwald-bench-"));
  try {
    copyFileSync(BPTI, join(folder, "body.pqr"));
    const script = 'cd "$0" && TIMEFORMAT="took %U %S" && { time OMP_NUM_THREADS=1 apbs "$1"; } 2>&1';
    const runs = [1, 2, 3].map(() => {
      const output = outputOf("bash", ["-c", script, folder, baselinePath("apbs-bpti.in")], {
        ...process.env,
        LC_ALL: "C",
      });
      const [, user, system] = output.match(/took (\S+) (\S+)/) ?? [];
      return {
        seconds: Number(user) + Number(system),
        energy: Number(output.match(/Global net ELEC energy = (\S+)/)?.[1]),
      };
    });
    return runs.reduce((best, run) => (run.seconds < best.seconds ? run : best));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function compareWithApbs(): Comparison[] {
  if (!existsSync(BPTI)) throw new Skipped("it needs ../shared/data/structures/bpti-residue-spheres.pqr");
  const apbs = runApbs();
  const body = atomicModel(readStructure(readFileSync(BPTI, "utf8"), { format: "pqr" }));
  const problem = { bodies: [body], medium: { inside: 4, outside: 80, kappa: 0 } };
  const { seconds, result } = timeBest(6, () => solveElectrostatics(problem, { tolerance: 0.005 }));
  const first = Math.min(...[1, 2, 3].map(() => firstSolve(problem, { tolerance: 0.005 }).seconds));
  requireAgreement("the solvation energy", result.solvationEnergy, CONVERGED, 0.005);
  requireAgreement("the solvation energy of APBS", apbs.energy, CONVERGED, 0.006);
  const off = (energy: number): string => `${(100 * Math.abs(energy / CONVERGED - 1)).toFixed(2)}%`;
  const note = `errors ${off(result.solvationEnergy)} and ${off(apbs.energy)}; ${result.cost.meshes} meshes, up to ${result.cost.panels} panels`;
  return [
    { title: "BPTI's solvation energy, against APBS", product: seconds, baseline: apbs.seconds, target: 1, note },
    { title: "the same, first in a new process", product: first, baseline: apbs.seconds, target: 1 },
  ];
}

/** A synthetic globule: 81 charged spheres on a shaken lattice. */
function globule(): Body {
  const random = new Random(1);
  const shake = (step: number): number => 5 * step + 2 * random.uniform() - 1;
  const centres: Vector3[] = [];
  for (let k = 0; k < 125; k++) {
    const [x, y, z] = [(k % 5) - 2, (Math.floor(k / 5) % 5) - 2, Math.floor(k / 25) - 2];
    if (x * x + y * y + z * z <= 6) centres.push([shake(x), shake(y), shake(z)]);
  }
  return {
    spheres: centres.map((centre) => ({ centre, radius: 3.2 })),
    sites: centres.map((position, i) => ({ position, charge: [1, 0, -1, 0, 1][i % 5] })),
  };
}

function compareSizes(): Comparison[] {
  const body = globule();
  const problem = { bodies: [body], medium: { inside: 4, outside: 80, kappa: 0.1 } };
  const refined = solveElectrostatics(problem);
  const { area } = refined.surface;
  const optionsFor = (panels: number): ElectrostaticsOptions => ({ density: panels / area, method: "single-tree" });
  // Only the largest mesh is timed in a new process: for the others, compiling would be much of the time.
  const measure = (panels: number, repeats: number): Report => {
    const report = firstSolve(problem, optionsFor(panels));
    if (repeats === 0) return report;
    return { ...report, seconds: timeBest(repeats, () => solveElectrostatics(problem, optionsFor(panels))).seconds };
  };
  const small = measure(2000, 4);
  return [measure(10_000, 2), measure(50_000, 0)].flatMap((large): Comparison[] => {
    requireAgreement(`the energy on ${large.panels} panels`, large.solvationEnergy, refined.solvationEnergy, 0.005);
    return (["seconds", "megabytes"] as const).map((key) => ({
      title: `multipole ${key === "seconds" ? "time" : "memory"}, ${large.panels} panels`,
      product: large[key],
      baseline: (small[key] * large.panels) / small.panels,
      unit: key === "seconds" ? "s" : "MB",
      target: LINEAR,
      note: `${(large[key] / small[key]).toFixed(1)} times that of ${small.panels} panels`,
    }));
  });
}

export const solvation: Benchmark = { name: "solvation", run: compareWithApbs };
export const multipoleScaling: Benchmark = { name: "multipole-scaling", run: compareSizes };
