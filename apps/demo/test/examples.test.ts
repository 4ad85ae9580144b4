import { EXAMPLES } from "@ostwald/studies";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { go, inBrowser, solved } from "./support";

inBrowser("the gallery", (visit) => {
  test("the first page shows a solved cooling batch, which follows its slider, above a card for every example", async () => {
    const page = await visit();
    const size = page.locator(".first-batch-head strong");
    const before = Number.parseFloat(await size.textContent());
    expect(await page.locator(".first-batch canvas").count()).toBe(2);
    expect(await page.getByLabel("Accuracy").textContent()).toContain("within the tolerance");
    await page.getByLabel("Seed mass").fill("60");
    await expect
      .poll(async () => Number.parseFloat(await size.textContent()), { timeout: 60_000 })
      .toBeLessThan(0.9 * before);

    const links = await page.locator(".shelf .card a").evaluateAll((all) => all.map((link) => link.hash));
    expect(links.sort()).toEqual(EXAMPLES.map(({ name }) => `#/study/${name}`).sort());
    await page.getByLabel("Search the examples").fill("kidney");
    await page.getByRole("link", { name: "Kidney stones" }).waitFor();
    expect(await page.locator(".shelf .card").count()).toBe(1);
  });

  test("every example opens, gets a form, is solved and draws its figures", { timeout: 900_000 }, async () => {
    const page = await visit("#/files");
    for (const { name, text } of EXAMPLES) {
      await go(page, `#/study/${name}`);
      await page
        .locator("h1")
        .getByText(parse(text).title ?? "Untitled study", { exact: true })
        .waitFor();
      await solved(page).catch((error) =>
        Promise.reject(Object.assign(error, { message: `${name}: ${error.message}` })),
      );
      await page.locator(".form input").first().waitFor();
      const drawn = await page.locator(".plot canvas").evaluateAll((canvases) =>
        canvases.map((canvas) => {
          // Axes and text are grey, so a strong colour is data.
          const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          for (let i = 0; i < data.length; i += 4)
            if (data[i + 3] > 15 && Math.abs(data[i] - data[i + 2]) > 90) return true;
          return false;
        }),
      );
      expect.soft(drawn, name).not.toContain(false);
      expect.soft(drawn.length + (await page.locator(".summary").count()), name).toBeGreaterThan(0);
    }
  });
});
