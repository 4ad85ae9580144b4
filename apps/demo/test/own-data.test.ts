import { EXAMPLES } from "@ostwald/studies";
import { expect, test } from "vitest";
import {
  alertOf,
  button,
  commandLineResult,
  drop,
  expectNear,
  field,
  go,
  inBrowser,
  measured,
  noData,
  resultOf,
  solved,
} from "./support";

const bundled = (name) => EXAMPLES.find(({ files }) => name in files).files[name];

async function next(page, title) {
  await button(page, /^Next/).click();
  await page.getByRole("heading", { name: title }).waitFor();
}

inBrowser("the user's own data", (visit) => {
  test.skipIf(noData)(
    "a real export gives the instrument's printed percentiles, and seeds a batch that survives a reload",
    async () => {
      const page = await visit("#/files");
      await drop(page.locator(".drop"), { "beads.csv": measured("psd/distributions/mastersizer2000-glass-beads.csv") });
      const { samples } = (await resultOf(page)).tables;
      for (const [name, printed] of Object.entries({ d10: 53.5, d50: 74.796, d90: 104.309 }))
        expectNear(samples[name][0], printed * 1e-6, 0.01);
      await button(page, "Seed a cooling batch with it").click();
      await solved(page);
      await page.reload();
      await solved(page);
      const result = await resultOf(page);
      expect(result.study.seeds.shape.file).toBe("beads.csv");
      expectNear(result.tables.history.d43[0], 77.278e-6, 0.01);
      await button(page, "Share").click();
      await page.getByText("It does not carry your files: send beads.csv").waitFor();
    },
  );

  test("markup in a sample's name stays text, and a broken file gives a message beside the good one", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const page = await visit("#/files");
    await drop(page.locator(".drop"), { [`${markup}.csv`]: bundled("synthetic-seeds.csv") });
    await page.locator(".legend").getByText(markup).first().waitFor();
    expect(await page.locator("td").first().textContent()).toBe(markup);
    await page
      .getByLabel("Choose files")
      .setInputFiles({ name: "broken.xlsx", mimeType: "", buffer: Buffer.from("PK\x03\x04 cut short") });
    expect(await alertOf(page)).toContain("broken.xlsx");
    expect(await page.locator("canvas").count()).toBe(2);
    expect(await page.locator("img").count()).toBe(0);
  });

  test("a dropped structure becomes a study of its virial coefficient", async () => {
    const page = await visit("#/files");
    await drop(page.locator(".drop"), { "mine.pdb": bundled("synthetic-helix.pdb") });
    await button(page, "Compute its virial coefficient").click();
    await solved(page);
    const { study, summary, tables } = await resultOf(page);
    expect([study.structure.file, summary.residues]).toEqual(["mine.pdb", 14]);
    expect(tables.coefficients.B2).toEqual([expect.any(Number)]);
  });

  test.skipIf(noData)(
    "real unseeded runs are fitted, and the edits to a step outlast a change to the one before",
    { timeout: 300_000 },
    async () => {
      const page = await visit("#/guide/data");
      await drop(page.getByLabel("Seeds", { exact: true }).locator(".drop"), {
        "beads.csv": measured("psd/distributions/mastersizer2000-glass-beads.csv"),
      });
      await page.getByText("In use: beads.csv").waitFor();
      await drop(page.getByLabel("Runs", { exact: true }).locator(".drop"), {
        "lysozyme.csv": measured("psd/time-series/lysozyme-unseeded-batch.csv"),
      });
      await page.getByText("In use: lysozyme.csv").waitFor();
      await field(page, "Mean size d43: column").selectOption("PS");
      await field(page, "The runs had no seeds").check();
      const units = { Time: "min", Temperature: "degC", Concentration: "kg/m3", "Mean size d43": "um" };
      for (const [name, unit] of Object.entries(units)) await field(page, `${name}: unit`).fill(unit);
      await next(page, "Fit the kinetics");
      // The constants of the data's author.
      const edits = {
        "model.crystal.density": "1370 kg/m3",
        "model.crystal.shapeFactor": "0.81",
        "model.solute.solubility": "0.3705 + 0.07171*TC - 0.001924*TC^2 + 0.0001797*TC^3",
        "estimate.kg.start": "1e-10",
        "data.observed.d43.unit": "µm",
      };
      for (const [key, value] of Object.entries(edits)) await field(page, key).fill(value);

      await go(page, "#/guide/data");
      await field(page, "Concentration: error of a value").fill("1 kg/m3");
      await field(page, "Mean size d43: error of a value").fill("1 um");
      await next(page, "Fit the kinetics");
      await solved(page);
      const { study, tables } = await resultOf(page);
      expect(study.data.observed.d43).toEqual({ column: "PS", unit: "µm", sd: "1 um" });
      const { run, name, t, model, measured: values } = tables.fitted;
      const starts = t.flatMap((time, i) => (time === 0 && name[i] === "c" ? [i] : []));
      expect([starts.length, new Set(run).size]).toEqual([7, 7]);
      for (const i of starts) expectNear(model[i], values[i], 1e-9);

      await next(page, "Find the best recipe");
      expect(await field(page, "model.seeds.shape.file").inputValue()).toBe("beads.csv");
      expect(await field(page, "model.crystal.density").inputValue()).toBe("1370 kg/m3");
    },
  );

  test("the guided path leads from a run table to a controlled batch, each step feeding the next", {
    timeout: 300_000,
  }, async () => {
    const page = await visit("#/files");
    await drop(page.locator(".drop"), {
      "lab.csv": bundled("synthetic-runs.csv").replace("Concentration (g/L)", "ATR"),
    });
    await button(page, "Fit kinetics to it").click();
    await field(page, "Concentration: column").selectOption("ATR");
    await field(page, "Concentration: unit").fill("g/L");
    await field(page, "Concentration: error of a value").fill("0.3 g/L");
    await field(page, "Each run starts at the concentration of its first row").uncheck();
    await field(page, "Mean size d43: error of a value").fill("3 um");

    await next(page, "Fit the kinetics");
    await page.getByText("properties are still stand-ins").waitFor();
    await solved(page);
    const { name, value, low95, high95 } = (await resultOf(page)).tables.parameters;
    // The values that the runs were made with.
    for (const [i, truth] of [3e-7, 1.2, 2e10].entries())
      expect([low95[i] < truth, truth < high95[i]], name[i]).toEqual([true, true]);

    await next(page, "Find the best recipe");
    await field(page, "target.crystalMass").fill("350 g");
    await solved(page);
    const recipe = (await resultOf(page)).summary;
    expectNear(recipe.crystalMass, 0.35, 1e-3);
    expect(recipe.nucleatedMass).toBeLessThan(recipe.linearCooling);
    expectNear(recipe.nucleatedMass, (await commandLineResult(page)).summary.nucleatedMass, 1e-4);

    await next(page, "Check it under control");
    await solved(page);
    const { study, summary } = await resultOf(page);
    expect([study.target.crystalMass, study.model.parameters.kg]).toEqual(["350 g", value[0]]);
    expect(Math.abs(summary.mpcMiss)).toBeLessThan(Math.abs(summary.openLoopMiss) / 3);

    // Other data close the later steps, which rest on the old fit.
    await go(page, "#/guide/data");
    await page.getByRole("link", { name: /Closed-loop check/ }).waitFor();
    await field(page, "Mean size d43: column").selectOption("none");
    await expect.poll(() => page.locator(".steps a[href]").count(), { timeout: 30_000 }).toBe(2);
  });
});
