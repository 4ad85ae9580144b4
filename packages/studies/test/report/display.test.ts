import { expect, test } from "vitest";
import { formatResult, readTableColumns, resolveFigure } from "../../src/index";
import { accumulate, densityOutline } from "../../src/report/class-curves";

function growth(sizes, unit = "m") {
  return {
    summary: { d43: sizes[1], errorEstimate: 1e-4 },
    tables: { history: { t: [0, 600], d43: sizes } },
    units: { summary: { d43: unit }, history: { t: "s", d43: unit } },
    figures: [
      {
        title: "Size",
        x: { label: "Time" },
        y: { label: "d43" },
        series: [{ mark: "line", table: "history", x: "t", y: "d43" }],
      },
    ],
  };
}

test("earlier results share the axes and the unit of a figure, unless theirs is another quantity", () => {
  const result = growth([1e-8, 5e-8]);
  const { traces, yUnit, yRange } = resolveFigure(result, result.figures[0], [
    growth([1, 2], "m3"),
    growth([1e-8, 2e-6]),
  ]);
  expect([yUnit, yRange]).toEqual(["µm", [0, 2]]);
  expect(traces.map(({ earlier, style, y }) => [earlier, style, y[1]])).toEqual([
    [undefined, 0, expect.closeTo(0.05, 9)],
    [1, 0, 2],
  ]);
});

test("a result is worded in friendly units", () => {
  const { values, tables } = formatResult(growth([1e-5, 5e-5]));
  expect(values).toEqual([{ name: "d43", label: "d43, volume mean", text: "50 µm" }]);
  expect(tables).toMatchObject([
    {
      name: "history",
      rows: 2,
      isListed: false,
      columns: [{ heading: "t (min)", cells: ["0", "10"] }, { cells: ["10", "50"] }],
    },
  ]);
});

test("a logarithmic axis may begin within a class that starts at zero", () => {
  const { x, y } = densityOutline(accumulate([0, 10], [10, 100], [1, 3]), 1, 100, true, 0.01);
  expect([x, y]).toEqual([
    [10, 10, 100, 100],
    [0, 0.75, 0.75, 0],
  ]);
});

test("the columns of a table are found under a title, with their units", () => {
  const columns = (text) => readTableColumns(new TextEncoder().encode(text));
  expect(columns("Batch 7\nTime (min);c [g/L];S\n0;1,5;2\n5;1,4;1\n")).toEqual([
    { name: "Time", unit: "min" },
    { name: "c", unit: "g/L" },
    { name: "S" },
  ]);
  expect(columns("0,1\n2,3\n")).toEqual([{ name: "column 1" }, { name: "column 2" }]);
  expect(columns("Note,Time,c\n,min,g/L\n,0,1.5\n,5,1.4\n")).toEqual([
    { name: "Note" },
    { name: "Time", unit: "min" },
    { name: "c", unit: "g/L" },
  ]);
  expect(() => columns("")).toThrow("empty");
});
