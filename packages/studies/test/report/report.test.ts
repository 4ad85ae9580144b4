import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDelimited } from "../../src/read/table/delimited";
import { accumulate, densityOutline } from "../../src/report/class-curves";
import { tableToCsv } from "../../src/report/csv";
import { formatSummary } from "../../src/report/format-summary";
import { populationFigures } from "../../src/report/population-figures";
import { renderReport } from "../../src/report/render-report";
import { resolveFigure } from "../../src/report/traces";

const result = (parts) => ({
  ostwald: 1,
  version: "0.1.0",
  study: { ostwald: 1, study: "crystallizer", tolerance: 1e-3 },
  summary: {},
  tables: {},
  units: {},
  warnings: [],
  notes: [],
  figures: [],
  seconds: 0.1,
  ...parts,
});

function batch(classes) {
  const lower = Array.from({ length: classes }, (_, i) => (5e-4 * i) / classes);
  const count = lower.map((x, i) => Math.exp(-(((x - 2e-4) / 6e-5) ** 2)) * (2 + Math.sin(i)));
  const distribution = { lower, upper: [...lower.slice(1), 5e-4], count, volumeFraction: count };
  const t = lower.map((_, i) => (7200 * i) / (classes - 1));
  const tables = {
    history: { t, T: t.map((time) => 313.15 - time / 360), c: count, S: count, m0: t, m3: t, held: t },
    distribution,
    initialDistribution: distribution,
    ledger: {
      t,
      dissolved: t.map((time) => 0.5 - time / 72000),
      crystals: t.map((time) => time / 72000),
      lost: t.map(() => 0),
    },
  };
  const units = {
    summary: { d50: "m", T: "K", m0: "1/m3" },
    history: { t: "s", T: "K" },
    distribution: { lower: "m", upper: "m" },
    ledger: { t: "s", dissolved: "kg", crystals: "kg", lost: "kg" },
  };
  return result({
    tables,
    units,
    figures: populationFigures(tables),
    summary: { d50: 2.0004e-4, T: 293.15, m0: 6.1e9, d10: null },
  });
}

describe("a report", () => {
  test("shows both distributions, the histories and the ledger, in friendly units", () => {
    const html = renderReport(batch(50));
    const titles = [...html.matchAll(/<figcaption>(.*?)</g)].map(([, title]) => title);
    expect(titles).toEqual([
      "Size distribution by volume",
      "Size distribution by number",
      "Temperature",
      "Concentration",
      "Supersaturation",
      "Number of particles",
      "Third moment",
      "held",
      "Mass ledger",
    ]);
    for (const text of [
      "Size (µm)",
      "Volume (% per µm)",
      "Time (min)",
      "T (°C)",
      "Mass (g)",
      "200 µm",
      "20 °C",
      "tolerance: 0.001",
      "no warnings",
    ]) {
      expect(html).toContain(text);
    }
    expect(html).not.toMatch(/<script|<link|src=|href=|url\(/);
  });

  test("draws a value where its axes say", () => {
    const html = renderReport(batch(3));
    const svg = html.split("<figure>").find((figure) => figure.includes(">Temperature<"));
    const x = (text) => Number(new RegExp(`<text x="([\\d.]+)"[^>]*>${text}<`).exec(svg)[1]);
    const y = (text) => Number(new RegExp(`class="y"[^>]*y="([\\d.]+)">${text}<`).exec(svg)[1]) - 4;
    const drawn = /class="line[^"]*" d="M([^"]*)"/.exec(svg)[1].split(/[ ,]/).map(Number);
    expect(drawn).toEqual([x(0), y(40), x(60), y(30), x(120), y(20)]);
  });

  test("states the error estimate, or how to get one", () => {
    const withEstimate = (errorEstimate) => renderReport(result({ summary: { errorEstimate } }));
    expect(withEstimate(4e-5)).toMatch(/Error estimate: 4e-5<\/strong>, within the tolerance/);
    expect(withEstimate(0.02)).toMatch(/above<\/strong> the tolerance/);
    expect(withEstimate(null)).toMatch(/No error estimate.*verify: true/);
  });

  test("stays small for 20,000 classes and times", () => {
    expect(renderReport(batch(20_000)).length).toBeLessThan(150_000);
  });

  test("keeps text from a study as text", () => {
    const text = `</title></pre></svg><img src=x onerror="go('&')">`;
    const series = [{ mark: "line", table: "a", x: "t", y: text, label: text, groupBy: "g" }];
    const html = renderReport(
      result({
        study: { ostwald: 1, study: "crystallizer", title: text, [text]: text },
        summary: { [text]: text },
        tables: { a: { t: [0, 1], [text]: [1, 2], g: [text, text] }, [text]: { [text]: [text] } },
        units: { a: { t: text } },
        warnings: [text],
        notes: [text],
        figures: [{ title: text, x: { label: text }, y: { label: text, unit: text }, series }],
      }),
    );
    expect(html).not.toMatch(/<img|onerror="/);
    expect(html).toContain("&#60;img");
  });

  test("draws any numbers, or says that there is nothing to draw", () => {
    const cell = fc.oneof(
      fc.constantFrom(0, 1, null, 1 + 1e-15, -1, 5e-324, 1e300),
      fc.double({ min: -1e300, max: 1e300, noNaN: true }),
    );
    const mark = fc.constantFrom("line", "points", "density", "cumulative");
    const property = (rows, mark, xLog, yLog) => {
      const isCurve = mark === "line" || mark === "points";
      const x = isCurve ? rows.map(([x]) => x) : rows.map(([x]) => Math.abs(x)).sort((a, b) => a - b);
      const y = rows.map(([, y]) => (isCurve ? y : y && Math.abs(y)));
      const columns = isCurve ? { x: "x", y: "y" } : { lower: "x", upper: "upper", amount: "y" };
      const figure = {
        title: "f",
        x: { label: "x", log: xLog },
        y: { label: "y", log: yLog },
        series: [{ mark, table: "a", ...columns }],
      };
      const tables = { a: { x, upper: x.map((edge, i) => x[i + 1] ?? edge), y } };
      const html = renderReport(result({ tables, units: { a: { x: "m" } }, figures: [figure] }));
      expect(html).not.toMatch(/NaN|Infinity|undefined/);
      expect(html).toMatch(/class="(line|dots) |Nothing to draw/);
    };
    fc.assert(
      fc.property(fc.array(fc.tuple(cell, cell), { maxLength: 5 }), mark, fc.boolean(), fc.boolean(), property),
      { seed: 3, numRuns: 2000 },
    );
  });
});

describe("a histogram", () => {
  test("has the height of share over width, on either axis", () => {
    const curve = accumulate([1, 10], [10, 1000], [1, 1]);
    expect(densityOutline(curve, 1, 1000, false, 1).y).toEqual([0, 0.5 / 9, 0.5 / 9, 0.5 / 990, 0.5 / 990, 0]);
    expect(densityOutline(curve, 1, 1000, true, 0.01).y).toEqual([0, 0.5, 0.5, 0.25, 0.25, 0]);
  });

  test("keeps its area when narrow classes and single sizes are merged", () => {
    const { x, y } = densityOutline(
      accumulate([0, 1, 1, 1.001, 5, 9], [1, 1, 1.001, 2, 5, 9], [1, 2, 3, 4, 5, 6]),
      0,
      9,
      false,
      0.1,
    );
    expect(x.reduce((area, right, i) => area + (right - (x[i - 1] ?? right)) * y[i], 0)).toBeCloseTo(1, 12);
  });
});

test("rows are selected and grouped, and a group keeps its colour", () => {
  const fitted = { run: ["a", "b", "a", "a"], name: ["c", "c", "c", "d"], t: [0, 1, 2, 3], y: [5, 6, 7, 8] };
  const series = ["points", "line"].map((mark) => ({
    mark,
    table: "fitted",
    x: "t",
    y: "y",
    groupBy: "run",
    where: { name: "c" },
  }));
  const { traces } = resolveFigure(result({ tables: { fitted } }), {
    title: "",
    x: { label: "" },
    y: { label: "" },
    series,
  });
  expect(traces.map(({ label, style, y }) => [label, style, y])).toEqual([
    ["a", 0, [5, 7]],
    ["b", 1, [6]],
    ["a", 0, [5, 7]],
    ["b", 1, [6]],
  ]);
});

test("figures are made of whichever tables there are", () => {
  expect(populationFigures({})).toEqual([]);
  const wide = { lower: [0, 1, 100], upper: [1, 100, 200], count: [10, 1, 1] };
  expect(populationFigures({ distribution: wide }, "volume")).toMatchObject([
    { x: { label: "Particle volume", log: true } },
  ]);
});

test("the terminal summary has friendly units and no control characters", () => {
  expect(formatSummary(batch(3))).toBe("crystallizer\n  d50  200 µm\n  T    20 °C\n  m0   6.1e9 /m³\n  d10  not known");
  expect(formatSummary(result({ tables: { samples: { name: ["\u001b[2Ja\nb"] } } }))).toContain("[2Ja b");
});

describe("CSV", () => {
  test("keeps every digit, and leaves null empty", () => {
    expect(tableToCsv({ t: [0.1 + 0.2, -1e-300], m: [null, 2] })).toBe("t,m\n0.30000000000000004,\n-1e-300,2\n");
  });

  test("keeps quotes, commas and line breaks within their cell", () => {
    const { rows } = readDelimited(tableToCsv({ 'a,"b"': ["x\ny", "#1"], n: [1, 2] }));
    expect(rows.map(({ cells }) => cells)).toEqual([
      ['a,"b"', "n"],
      ["x y", "1"],
      ["#1", "2"],
    ]);
  });

  test("starts no cell with a formula, whichever delimiter a spreadsheet assumes", () => {
    const text = tableToCsv({ "=A1": ["+1", "-1", "@SUM(1)", " =1", "\t=1", "a;=1", "a\n=1"] });
    expect(text).not.toMatch(/(^|[,;\t\n])[" ]*[=+@-]/);
  });
});
