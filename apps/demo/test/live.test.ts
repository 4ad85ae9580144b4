import { EXAMPLES } from "@ostwald/studies";
import { expect, test } from "vitest";
import { alertOf, button, drop, expectNear, go, inBrowser, measured, noData } from "./support";

const STILL = { reducedMotion: "reduce" };
const slider = (page, name) => page.getByRole("slider", { name });
const eventually = (read) => expect.poll(read, { timeout: 90_000 });
const pictureOf = (page) => page.locator("canvas.live-stage").evaluate((canvas) => canvas.toDataURL());

async function reading(page, label) {
  const text = await page.locator(`dt:text-is("${label}") + dd`).textContent();
  return Number.parseFloat(text.replace("−", "-").replace(",", ""));
}

/** Presses Step, and waits each time for a reading that every step changes. */
async function step(page, times, label) {
  for (let i = 0; i < times; i++) {
    const before = await reading(page, label);
    await button(page, "Step").press("Enter");
    await eventually(() => reading(page, label)).not.toBe(before);
  }
}

async function expectExample(page) {
  const link = await page.getByRole("link", { name: "Open a study of this kind" }).getAttribute("href");
  expect(EXAMPLES.map(({ name }) => `#/study/${name}`)).toContain(link);
}

inBrowser("the live views", (visit) => {
  test("the face grows by itself, dissolves in a warm and lean solution, and its worker ends with the view", async () => {
    const page = await visit("#/live");
    await eventually(() => reading(page, "Grown")).toBeGreaterThan(0.3);
    await button(page, "Pause").click();
    await slider(page, "Temperature").press("End");
    await slider(page, "Concentration").press("Home");
    // 20 mg/mL over the solubility at 25 °C, which is 5.224 mg/mL.
    await eventually(() => reading(page, "Saturation ratio")).toBe(3.8);
    await page.getByText("may not hold here").waitFor();
    await step(page, 3, "Grown");
    expect(await reading(page, "Growth rate")).toBeLessThan(0);
    await button(page, "Restart").click();
    await eventually(() => reading(page, "Roughness")).toBe(0);
    await expectExample(page);
    expect(page.workers()).toHaveLength(1);
    await go(page, "#/live/nothing");
    expect(await alertOf(page)).toContain("no live view");
    await eventually(() => page.workers()).toHaveLength(0);
  });

  test("the crystal ends at its set-point, and waits for Play if less motion is wanted", async () => {
    const page = await visit("#/live/shape", STILL);
    expectNear(await reading(page, "Aspect ratio"), 0.9, 0.005);
    const first = await pictureOf(page);
    await slider(page, "Set-point").fill("1.1");
    await eventually(() => reading(page, "Aspect ratio")).toBeCloseTo(1.1, 2);
    expect(await pictureOf(page)).not.toBe(first);
    const final = await reading(page, "Size across (110)");
    await button(page, "Play").click();
    await eventually(() => reading(page, "Size across (110)")).toBeLessThan(final);
    await expectExample(page);
  });

  test("the field freezes the fluid, and a low pressure melts it again", async () => {
    const page = await visit("#/live/freezing", STILL);
    // Q6 is near 0.03 in a fluid of 256 spheres, and 0.575 on the lattice.
    expect(await reading(page, "Bond order Q₆")).toBeLessThan(0.15);
    expect(await reading(page, "Cells with one particle")).toBeLessThan(85);
    await slider(page, "Cell field").fill("4");
    await step(page, 10, "Sweeps");
    expect(await reading(page, "Bond order Q₆")).toBeGreaterThan(0.35);
    expect(await reading(page, "Cells with one particle")).toBeGreaterThan(97);
    await slider(page, "Cell field").press("Home");
    await slider(page, "Pressure").press("Home");
    await step(page, 2, "Sweeps");
    expect(await reading(page, "Bond order Q₆")).toBeLessThan(0.15);
    await expectExample(page);
  });

  test("the reactor has the reference costs, and a lower weight pushes the feed harder", async () => {
    const page = await visit("#/live/reactor", STILL);
    expect([await reading(page, "Cost with LQR"), await reading(page, "Cost without")]).toEqual([1.674, 1.781]);
    const feed = await reading(page, "Strongest feed");
    await slider(page, "Input weight").press("ArrowLeft");
    await eventually(() => reading(page, "Strongest feed")).toBeGreaterThan(feed);
    const still = await pictureOf(page);
    await button(page, "Play").click();
    await eventually(async () => (await pictureOf(page)) === still).toBe(false);
    await expectExample(page);
  });

  test("the peptide turns, answers to pH and salt, and comes back after a broken file", async () => {
    const page = await visit("#/live/protein", STILL);
    // 3.04 Å over the root of the ionic strength.
    expectNear(await reading(page, "Debye length"), 3.04 / Math.sqrt(0.15), 0.01);
    const front = await pictureOf(page);
    await page.locator("canvas.live-stage").dragTo(slider(page, "pH"));
    await eventually(async () => (await pictureOf(page)) === front).toBe(false);
    await slider(page, "pH").press("End");
    // Two glutamates and the carboxyl end.
    await eventually(() => reading(page, "Net charge")).toBeCloseTo(-3, 1);
    const screened = await reading(page, "Lowest potential");
    expect(screened).toBeLessThan(0);
    await slider(page, "Salt").press("Home");
    await eventually(() => reading(page, "Lowest potential")).toBeLessThan(screened);
    await drop(page.locator(".drop"), { "<b>notes.pdb": "Not a structure." });
    expect(await alertOf(page)).toMatch(/^<b>notes\.pdb: .*no amino acid/);
    await button(page, "Back to the helix").click();
    await page.getByRole("alert").waitFor({ state: "detached" });
    await expectExample(page);
  });

  test.skipIf(noData)("a dropped structure takes the place of the peptide", async () => {
    const page = await visit("#/live/protein", STILL);
    await drop(page.locator(".drop"), { "4pti.pdb": measured("structures/4pti.pdb") });
    await eventually(() => reading(page, "Residues")).toBe(58);
    // Six arginines and four lysines, against two aspartates and two glutamates.
    expect(await reading(page, "Net charge")).toBeCloseTo(6, 0);
  });

  test("a worker that crashes gives a message, and Play starts another", async () => {
    const page = await visit("#/live/face", STILL);
    await reading(page, "Grown");
    await page.workers()[0].evaluate("reportError(new Error('out of memory'))");
    expect(await alertOf(page)).toMatch(/crashed.*out of memory/);
    await button(page, "Play").click();
    await eventually(() => reading(page, "Grown")).toBeGreaterThan(0);
    expect(await page.getByRole("alert").count()).toBe(0);
  });
});
