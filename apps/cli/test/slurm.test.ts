// These run on the one-node cluster that .ci/slurm starts, and never on a real one.
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { sweepFiles, until, untimed, workspace } from "./support";

const hasCluster = process.env.OSTWALD_TEST_CLUSTER === "1";
if (!hasCluster) console.log("The Slurm tests are skipped: .ci/slurm starts a cluster for them.");

const AWKWARD = `it's a "test" $HOME 100%j `;
const OUT = "my 'out' \"put\"";
const CLUSTER = ["--out", OUT, "--cluster", "slurm"];

function cluster(files, prefix = AWKWARD) {
  const space = workspace(files, prefix);
  const status = () => JSON.parse(space.ostwald(["status", OUT, "--json"]).stdout);
  const jobIn = (state) => status().jobs.find((job) => job.state === state);
  return { ...space, status, jobIn };
}

describe.skipIf(!hasCluster)("on Slurm", { timeout: 300_000 }, () => {
  test("a killed task is the only one to be submitted again, and the result is the local one", async () => {
    const { ostwald, status, jobIn, read, list } = cluster(sweepFiles(90));
    const run = ["run", "sweep.yaml", ...CLUSTER];
    const limits = ["--partition", "main", "--account", "lab", "--time", "5", "--max-array-size", "3"];
    const submitted = ostwald([...run, ...limits, "--max-running", "2"]);
    expect(submitted.stderr).toMatch(/Submitted 90 tasks as the array \d+ of 3 jobs/);
    const { id } = await until(() => jobIn("RUNNING"), 200);
    execFileSync("scancel", ["--signal=KILL", "--batch", id]);
    const shown = execFileSync("scontrol", ["show", "job", id], { encoding: "utf8" });
    expect(shown).toMatch(/ArrayTaskThrottle=2.*Account=lab.*TimeLimit=00:05:00.*Partition=main/s);
    expect(ostwald([...run, "--resume"]).stderr).toContain("Slurm is still at work");

    const { finished, messages } = await until(() => [status()].find(({ state }) => state === "stopped"), 1000);
    expect(finished).toBeGreaterThanOrEqual(60);
    expect(messages.join()).toContain(`${90 - finished} of 90 tasks did not finish`);
    const resumed = ostwald([...run, "--resume", "--wait", "--json"], { timeout: 200_000 });
    expect(resumed.stderr).toContain(`Submitted ${90 - finished} tasks`);
    const local = untimed(ostwald(["run", "sweep.yaml", "--json"]).stdout);
    expect(untimed(resumed.stdout)).toEqual(local);
    expect(untimed(read(`${OUT}/result.json`))).toEqual(local);
    expect(list(OUT)).not.toContain("ostwald-checkpoint");
  });

  test("a study of several rounds goes on by itself, in arrays no larger than the cluster allows", () => {
    const { ostwald, read, write } = cluster();
    ostwald(["examples", "fit-cooling"]);
    write("fit.yaml", `${read("fit-cooling.yaml")}starts: 6\nbootstrap: 200\n`);
    const { stdout, stderr } = ostwald(["run", "fit.yaml", ...CLUSTER, "--wait", "--json"], { timeout: 250_000 });
    expect(stderr).toMatch(/Submitted 6 tasks as the array \d+ of 4 jobs/);
    expect(untimed(stdout)).toEqual(untimed(ostwald(["run", "fit.yaml", "--json"], { timeout: 250_000 }).stdout));
  });

  test("cancelled work is finished off the cluster", async () => {
    const { ostwald, status, jobIn } = cluster(sweepFiles(60), "back\\slash %j ");
    ostwald(["run", "sweep.yaml", ...CLUSTER, "--max-running", "1"]);
    await until(() => jobIn("RUNNING"), 200);
    expect(ostwald(["cancel", OUT]).stdout).toMatch(/stopped.*CANCELLED/s);
    const { stdout } = ostwald(["run", "sweep.yaml", "--out", OUT, "--resume", "--json"]);
    expect(JSON.parse(stdout).summary).toMatchObject({ points: 60, failed: 0 });
    expect(status().state).toBe("done");
  });

  test("Slurm's refusal is passed on, and leaves nothing", () => {
    const { ostwald, list } = cluster(sweepFiles(2));
    const { status, stderr } = ostwald(["run", "sweep.yaml", ...CLUSTER, "--partition", "absent"]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/invalid partition/i)]);
    expect(list()).toEqual(["seeds.csv", "sweep.yaml"]);
  });
});
