// The browser app against its budgets, in Chromium. The times are by the clock.
import type { Page } from "playwright-core";
import { CHROMIUM, openSite } from "../browser/site";
import { LONG_STUDY, linkFor } from "../browser/studies";
import { type Benchmark, type Comparison, Skipped } from "./benchmark";

const SLIDER_STOPS = [21, 23, 25, 27, 29, 31, 33, 35, 37, 39, 15, 10, 5];

/** From the slider's event until the frame with the new result has been drawn. */
async function slideSeconds(page: Page, stop: number): Promise<number> {
  return page.getByLabel("seeds.mass slider").evaluate(async (slider: HTMLInputElement, value) => {
    const start = performance.now();
    const before = document.querySelector(".summary")?.textContent;
    slider.valueAsNumber = value;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    do await new Promise(requestAnimationFrame);
    while (document.querySelector(".summary")?.textContent === before && performance.now() < start + 30_000);
    await new Promise((resolve) => setTimeout(resolve));
    return (performance.now() - start) / 1000;
  }, stop);
}

/** The longest time between two frames, over five seconds. */
async function longestPause(page: Page): Promise<number> {
  return page.evaluate(async () => {
    let longest = 0;
    for (let last = performance.now(), end = last + 5000; last < end; last = performance.now()) {
      await new Promise(requestAnimationFrame);
      longest = Math.max(longest, performance.now() - last);
    }
    return longest / 1000;
  });
}

export const demo: Benchmark = {
  name: "demo",
  async run(): Promise<Comparison[]> {
    if (!CHROMIUM) throw new Skipped("there is no chromium on the PATH");
    const site = await openSite();
    try {
      const page = await site.browser.newPage({ viewport: { width: 1440, height: 900 } });
      await page.goto(site.address);
      await page.locator(".first-batch canvas").first().waitFor();
      const megabytes = site.compressedBytes() / 1e6;

      await page.getByRole("link", { name: "Workbench" }).click();
      await page.locator(".summary").waitFor();
      const slides: number[] = [];
      for (const stop of SLIDER_STOPS) slides.push(await slideSeconds(page, stop));
      slides.sort((a, b) => a - b);

      await page.goto(site.address + linkFor(LONG_STUDY));
      await page.getByRole("button", { name: "Run", exact: true }).click();
      await page.locator("progress[value]").waitFor();
      await page.locator(".form").waitFor();
      const pause = await longestPause(page);
      await page.getByRole("button", { name: "Cancel" }).click();
      const slowest = `median of ${slides.length} moves; slowest ${Math.round(1000 * Math.max(...slides))} ms`;
      return [
        {
          title: "demo: gzipped before the first plot, against 400 kB",
          product: megabytes,
          baseline: 0.4,
          unit: "MB",
          target: 1,
        },
        {
          title: "demo: slider to new plots, against 200 ms",
          product: slides[slides.length >> 1],
          baseline: 0.2,
          target: 1,
          note: `the cooling batch; ${slowest}`,
        },
        {
          title: "demo: longest frame in a long run, against 200 ms",
          product: pause,
          baseline: 0.2,
          target: 1,
          note: "a sweep on every core",
        },
      ];
    } finally {
      await site.close();
    }
  },
};
