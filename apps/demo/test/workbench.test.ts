import { expect, test } from "vitest";
import {
  alertOf,
  button,
  commandLineResult,
  downloadOf,
  expectNear,
  field,
  following,
  fromMenu,
  go,
  inBrowser,
  LONG_STUDY,
  linkFor,
  QUICK_STUDY,
  resultOf,
  shownValue,
  solved,
  yamlOf,
} from "./support";

const WAIT = { timeout: 60_000 };

inBrowser("the workbench", (visit) => {
  test("an edited batch gives the command line's numbers, and all of it can be downloaded", async () => {
    const page = await visit("#/study/cooling-batch");
    await field(page, "seeds.mass").fill("22 g");
    await solved(page);
    const [result, expected] = [await resultOf(page), await commandLineResult(page)];
    expect(result.study).toEqual(expected.study);
    expect(result.study.seeds.mass).toBe("22 g");
    for (const name of ["c", "m0", "d10", "d50", "d43", "crystalMass"])
      expectNear(result.summary[name], expected.summary[name], 1e-9);
    expect(await shownValue(page, "d43")).toBe(`${Number((1e6 * expected.summary.d43).toPrecision(4))} µm`);

    expect(String(await fromMenu(page, "report.html"))).toContain("<h1>Seeded cooling batch</h1>");
    const rows = String(await fromMenu(page, "history.csv"))
      .trim()
      .split("\n");
    expect([rows[0], rows.length - 1]).toEqual([
      Object.keys(expected.tables.history).join(),
      expected.tables.history.t.length,
    ]);
    const picture = await downloadOf(page, button(page, /as PNG/).first());
    expect(picture.toString("latin1", 1, 4)).toBe("PNG");
    expect(picture.length).toBeGreaterThan(5000);
  });

  test("a slider moved by keyboard solves again, changes one number in the text, and overlays the earlier run", async () => {
    const page = await visit(linkFor(QUICK_STUDY));
    await following(page);
    expect(await shownValue(page, "d43")).toBe("110 µm");
    await field(page, "growth").focus();
    await page.keyboard.press("Tab");
    for (let press = 0; press < 10; press++) await page.keyboard.press("ArrowRight");
    await expect.poll(() => shownValue(page, "d43"), WAIT).toBe("140 µm");
    expect(await yamlOf(page)).toBe(QUICK_STUDY.replace("growth: 1 um", "growth: 1.5 um"));
    expect(await page.getByLabel("Earlier runs").locator("li span").allTextContents()).toEqual([
      "Run 1 growth: 1 um/min",
      expect.stringContaining("Run 2"),
    ]);
    expect(await page.locator(".legend").first().textContent()).toContain("Run 1");
    await button(page, "Go back to run 1").click();
    await expect.poll(() => shownValue(page, "d43"), WAIT).toBe("110 µm");
  });

  test("the form adds a key of the schema, and the methods can be compared", async () => {
    const page = await visit(
      linkFor(
        QUICK_STUDY.replace(/monodisperse.*/, "lognormal: { median: 50 um, geometricSd: 1.2 } }\ndistribution: false"),
      ),
    );
    await button(page, "Add to the study").click();
    await page.locator(".menu li button", { hasText: /^Method/ }).click();
    await field(page, "method").selectOption("qmom");
    await solved(page);
    expect(await shownValue(page, "method")).toBe("qmom");
    expect(await page.getByLabel("Accuracy").textContent()).toContain("No error estimate");
    await button(page, "Methods").click();
    await button(page, "Compare methods").click();
    const table = page.locator(".results-pane table").first();
    expect(
      await table
        .locator("td:first-child")
        .first()
        .waitFor()
        .then(() => table.locator("td:first-child").allTextContents()),
    ).toEqual(expect.arrayContaining(["auto", "qmom", "finite-volume"]));
  });

  test("an error stands at its line and at its field, and the edit survives a reload", async () => {
    const page = await visit("#/study/cooling-batch");
    await solved(page);
    await field(page, "vessel.volume").fill("10 kg");
    await page.keyboard.press("Control+Enter");
    expect(await alertOf(page)).toMatch(/line 6.*vessel\.volume/);
    expect((await page.locator(".cm-lintRange-error").allTextContents()).join("")).toBe("volume: 10 kg }");
    expect(await field(page, "vessel.volume").getAttribute("aria-invalid")).toBe("true");

    await button(page, "Show the line").click();
    await page.keyboard.press("Shift+End");
    await page.keyboard.insertText("volume: 20 L }");
    await expect.poll(() => field(page, "vessel.volume").inputValue(), WAIT).toBe("20 L");
    await page.reload();
    await solved(page);
    expect(await yamlOf(page)).toContain("vessel: { volume: 20 L }");
    await button(page, "More").click();
    await button(page, "Discard my edits").click();
    expect(await field(page, "vessel.volume").inputValue()).toBe("10 L");
  });

  test("a link starts no run, nor does an edit or a reload, and a long run can be cancelled, which ends its workers", async () => {
    const page = await visit(linkFor(LONG_STUDY));
    await field(page, "title").fill("Still long");
    await page.reload();
    await field(page, "title").waitFor();
    expect([await page.locator(".status").textContent(), page.workers().length]).toEqual([
      "Not solved yet. Press Run.",
      1,
    ]);
    await button(page, "Run").click();
    await page.locator("progress[value]").waitFor();
    await button(page, "Cancel").click();
    expect(await page.locator(".status").textContent()).toBe("Cancelled.");
    // The one that stays makes the forms.
    await expect.poll(() => page.workers().length, WAIT).toBe(1);
    await field(page, "vary.growth.points").fill("2");
    await solved(page);
    expect((await resultOf(page)).tables.runs.growth).toEqual([1, 2]);
  });

  test("of two tabs that edit one study, neither loses its edit", async () => {
    const first = await visit(linkFor(QUICK_STUDY));
    await field(first, "growth").waitFor();
    const second = await first.context().newPage();
    await second.goto(first.url());
    await field(second, "growth").fill("4 um/min");
    await first.waitForFunction(() => Object.values(localStorage).join().includes("4 um/min"));
    await field(first, "time.end").fill("2 h");
    const address = first.url();
    await first.getByRole("link", { name: "kept as a copy" }).click();
    await expect.poll(() => yamlOf(first), WAIT).toBe(QUICK_STUDY.replace("1 um/min", "4 um/min"));
    await first.goto(address);
    await expect.poll(() => yamlOf(first), WAIT).toBe(QUICK_STUDY.replace("1 h", "2 h"));
  });

  test("a crashed worker gives a message, the edits stay, and the next run works", async () => {
    const page = await visit(linkFor(QUICK_STUDY));
    await following(page);
    await field(page, "growth").waitFor();
    for (const worker of page.workers()) {
      await worker.evaluate(() => {
        self.postMessage = () => setTimeout(() => new ArrayBuffer(-1));
      });
    }
    await field(page, "growth").fill("2 um/min");
    expect(await alertOf(page)).toMatch(/crashed.*edits are kept/);
    await button(page, "Run").click();
    await expect.poll(() => shownValue(page, "d43"), WAIT).toBe("170 µm");
  });

  test("a link carries the edited study to another browser, and markup in it stays text", async () => {
    const markup = "<img src=x onerror=alert(1)><script>alert(2)</script>";
    const sender = await visit("#/study/cooling-batch");
    await field(sender, "title").fill(markup);
    await button(sender, "Share").click();
    const page = await visit(new URL(await field(sender, "The link").inputValue()).hash);
    await solved(page);
    expect(await page.locator("h1").textContent()).toBe(markup);
    expect(await yamlOf(page)).toBe(await yamlOf(sender));
    expect(String(await fromMenu(page, "report.html"))).not.toMatch(/<img|<script/);
    await go(page, "#/");
    await page.getByRole("link", { name: markup }).waitFor();
    expect(await page.locator("main img[src], main script").count()).toBe(0);
  });

  test("an oversized or damaged link gives a message, and the edits are kept", async () => {
    const page = await visit(linkFor(QUICK_STUDY));
    await field(page, "growth").fill("3 um/min");
    const links = [
      [`#/shared/${"A".repeat(100_000)}`, "too large"],
      [linkFor(QUICK_STUDY).slice(0, -20), "damaged"],
      [linkFor(" ".repeat(5_000_000)), "too large"],
      ["#/shared/%<b>", "damaged"],
    ];
    for (const [link, message] of links) {
      await go(page, link);
      await page.getByRole("alert").filter({ hasText: message }).waitFor();
    }
    await page.getByRole("link", { name: "Workbench" }).click();
    expect(await field(page, "growth").inputValue()).toBe("3 um/min");

    await page.locator(".cm-content").press("Control+End");
    await page.keyboard.insertText(`# ${Array.from({ length: 4000 }, (_, i) => Math.sin(i)).join(" ")}`);
    await button(page, "Share").click();
    expect(await alertOf(page)).toContain("too long for a link");
  });

  test("on a phone no view is wider than the screen, and every control has a name", async () => {
    const page = await visit("", { viewport: { width: 360, height: 740 } });
    const check = async (ready) => {
      await page.locator(ready).first().waitFor();
      expect(await page.evaluate(() => document.documentElement.scrollWidth), ready).toBe(360);
      expect(await page.locator("body").ariaSnapshot()).not.toMatch(
        /- (button|textbox|slider|combobox|searchbox|checkbox|link|img)(:| \[|$)/m,
      );
    };
    await check(".first-batch canvas");
    await go(page, "#/files");
    await check(".narrow .drop");
    await go(page, "#/guide");
    await check(".pair canvas");
    await go(page, "#/study/cooling-batch");
    await check(".results-pane canvas");
    await button(page, "Form").click();
    await check(".form input");
    await button(page, "YAML").click();
    await check(".cm-line");
  });
});
