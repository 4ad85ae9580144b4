import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runStudy } from "../../src";
import { measured, noData } from "../read/support";
import { expectClose } from "../study/support";
import { estimates, runFitted } from "./support";

const shared = (name) =>
  runStudy(measured(`../studies/${name}.yaml`), { readFile: (path) => measured(`../studies/${path}`), threads: 1 });
const own = (name) =>
  runStudy(`${readFileSync(new URL(`studies/${name}.yaml`, import.meta.url))}starts: 1\n`, {
    readFile: (path) => measured(`psd/time-series/${path}`),
  });

describe.skipIf(noData)("fits to the shared data", () => {
  test("seven lysozyme batches give the optimum of an independent fit", async () => {
    const result = await shared("fit-lysozyme");
    const { observed, fitted } = result.tables;
    expect([observed.name, observed.points, fitted.run.length]).toEqual([["c", "d43"], [57, 7], 64]);
    expect(observed.rms[0]).toBeLessThan(1.6);
    expect(observed.rms[1]).toBeLessThan(1.2e-6);
    const { lnA, barrier, lnG, order } = estimates(result);
    expectClose(lnA.value, Math.log(1e12) + 1.72, 1e-3);
    expectClose(barrier.value, 24.7, 3e-3);
    expectClose(Math.exp(lnG.value), 3.29e-10, 5e-3);
    expectClose(order.value, 3.65, 3e-3);
    expect(result.warnings.join()).toMatch(/tell lnA and barrier apart/);
  });

  test("Bhatia's fit meets the reference optimum and its standard errors", async () => {
    const result = await shared("fit-msmpr");
    const best = {
      nucleationRate: 1.68439e12 / 3600,
      growthRate: 409.556e-6 / 3600,
      kernel: 7.88105e-10 / 3600,
      phi: 82.7391,
    };
    for (const [name, value] of Object.entries({ ...best, rmsLogResidual: 0.0298733 }))
      expectClose(result.summary[name], value, 0.002);
    // The reference takes the noise as known, 3%, where a fit estimates it on 22 degrees of freedom.
    const inflation = (0.0298733 * Math.sqrt(25 / 22)) / 0.03;
    for (const [name, error] of Object.entries({ nucleationRate: 0.052, growthRate: 0.0027, phi: 0.07 })) {
      const { standardError, value } = estimates(result)[name];
      expectClose(standardError / value, inflation * error, 0.03);
    }
    expect(result.warnings).toEqual([]);
  });

  test("the IR band of two caffeine runs is followed, but cannot separate growth from nucleation", async () => {
    const result = await own("caffeine");
    expect(result.summary).toMatchObject({ status: "converged", runs: 2, method: "closed-moments" });
    // The band falls by 0.04.
    expect(result.tables.observed.rms[0]).toBeLessThan(0.05 * 0.04);
    expect(result.warnings.join()).toMatch(/tell kg and kb apart/);
    expect((await runFitted(result)).summary.status).toBe("completed");
  });

  test("the shear-aggregation curve fixes a rate of collision and one of breakage", async () => {
    const result = await own("shear-aggregation");
    // The size rises to 20.
    expect(result.tables.observed.rms[0]).toBeLessThan(0.1 * 20);
    for (const { low95, high95 } of Object.values(estimates(result))) expect(high95 / low95).toBeLessThan(3);
    expect(result.summary.errorEstimate).toBeLessThan(0.01);
  });
});
