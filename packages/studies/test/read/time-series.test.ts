import { describe, expect, test } from "vitest";
import { readDataColumns } from "../../src/read/data-columns";
import { readTimeSeries } from "../../src/read/time-series";
import { bytesOf, measured, noData, workbook } from "./support";

const read = (text, time = {}, more = {}) =>
  readTimeSeries(bytesOf(text), "run.csv", {
    time: { column: "time", ...time },
    columns: { T: { column: "T" } },
    ...more,
  });
const timed = (...times) => `time;T (°C)\n${times.map((time, i) => `${time};${30 - 5 * i}`).join("\n")}`;

describe("a temperature at 0, 30 and 90 min", () => {
  test.each([
    ["units in the headings", "Time (min),T [°C]\n0,30\n30,25\n90,20"],
    ["a row of units", "time,T\nh,K\n0,303.15\n0.5,298.15\n1.5,293.15"],
    [
      "a title, repeated headings and a total",
      "Run 7\nOperator:;A\n\ntime;T\nmin;C\n0;30,0\n\ntime;T\nmin;C\n30;25,0\n90;20,0\nTotal;75",
    ],
    ["units in the cells", "time,T\n0 s,30 °C\n30 min,25 °C\n1.5 h,20 °C"],
    ["blanks between columns", "# time(min) T(degC)\n0  30\n30 25\n90 20"],
    ["the latest row first", "time (min),T (°C)\n90,20\n30,25\n0,30"],
    ["times of day", timed("09:15:00", "09:45:00", "10:45:00")],
    ["times of day past midnight", timed("11:45 PM", "12:15 AM", "1:15 AM")],
    ["elapsed clock times", timed("0:00:00", "0:30:00", "1:30:00")],
    ["a stopwatch", timed("00:00", "30:00", "1:30:00")],
    ["ISO dates", timed("2024-02-29T23:45:00Z", "2024-03-01 01:15:00+01:00", "2024-03-01T01:15:00Z")],
    ["US dates", timed("1/31/2024 11:45:00 PM", "2/1/2024 12:15:00 AM", "2/1/2024 1:15:00 AM")],
    ["dates with points", timed("01.02.2024 23:45", "02.02.2024 00:15", "02.02.2024 01:15")],
    ["named months", timed("31 Jan 2024 23:45", "1 Feb 2024 00:15", "Feb 1, 2024 01:15")],
    ["one day in either order", timed("01/02/2024 10:00", "01/02/2024 10:30", "01/02/2024 11:30")],
    [
      "a workbook's dates",
      workbook({
        notes: [["none"]],
        data: [
          ["time", "T (°C)"],
          [[45000.5, 1], 30],
          [[45000.5 + 1 / 48, 1], 25],
          [[45000.5625, 1], 20],
        ],
      }),
    ],
    [
      "a workbook's times",
      workbook({
        data: [
          ["time", "T (°C)"],
          [[0.5, 2], 30],
          [[0.5 + 1 / 48, 2], 25],
          [[0.5625, 2], 20],
        ],
      }),
    ],
  ])("with %s", (_, text) => {
    const { runs, timeIsSI, warnings } = read(text);
    expect([runs[0].t, timeIsSI, warnings]).toEqual([[0, 1800, 5400], true, []]);
    expect(runs[0].values.T).toEqual([303.15, 298.15, 293.15].map((T) => expect.closeTo(T, 10)));
  });
});

test("columns are found by number, with headings or without", () => {
  for (const text of ["1 5\n2 6", "t,c\n1,5\n2,6", "Title\nKey:,3\nt,c\ns,-\n1,5\n2,6"]) {
    const { runs } = readTimeSeries(bytesOf(text), "f", { time: { column: 1 }, columns: { c: { column: 2 } } });
    expect([runs[0].t, runs[0].values.c]).toEqual([
      [1, 2],
      [5, 6],
    ]);
  }
});

test("runs are told apart, and an empty cell is null", () => {
  const { runs, timeIsSI } = read("run,time,T\nA,0,1\n,1,\nB,0,n/a\na,2,3", {}, { run: "run" });
  expect(runs).toEqual([
    { name: "A", t: [0, 1, 2], values: { T: [1, null, 3] }, lines: [2, 3, 5] },
    { name: "B", t: [0], values: { T: [null] }, lines: [4] },
  ]);
  expect(timeIsSI).toBe(false);
});

test("options settle what the file leaves open", () => {
  const dates = timed("01/02/2024", "02/02/2024");
  expect(() => read(dates)).toThrow(/line 2.*Set dateOrder/);
  expect(read(dates, { dateOrder: "day-first" }).runs[0].t).toEqual([0, 86400]);
  expect(read(dates, { dateOrder: "month-first" }).runs[0].t).toEqual([0, 31 * 86400]);
  expect(() => read(timed("10:00", "45:00"))).toThrow(/Set clock/);
  expect(read(timed("10:00", "45:00"), { clock: "mm:ss" }).runs[0].t).toEqual([600, 2700]);
  expect(read(timed("10:00", "10:30")).warnings[0]).toMatch(/hours and minutes/);
  expect(read(timed("10:00:00", "10:30:00"), { start: "09:50:00" }).runs[0].t).toEqual([600, 2400]);
  expect(read(timed("10:00:00", "10:30:00"), { start: "10:10:00" }).runs[0].t).toEqual([-600, 1200]);
  expect(read("day,time,T\n2024-01-01,10:00,1\n2024-01-03,09:00,2", { date: "day" }).runs[0].t).toEqual([0, 47 * 3600]);
});

test.each([
  ["time,Temp\n0,1", /no column "T"/],
  ["time,T,T\n0,1,2", /columns 2 and 3/],
  ["time,T\n0,1\n,2", /line 3.*no time/],
  ["time,T\n0,1\n1,<0.1", /line 3.*"<0.1"/],
  ["time,T\n0,<0.1\nx,1", /line 3|line 2/],
  ["time (kg),T\n0,1", /expected a time/],
  ["time,T\n2024-02-30,1", /not a real date/],
  ["time,T\n0,5,20,1\n1,5,21,3", /4 values for 2 columns/],
  ["time,T", /no rows of data/],
])("%j is refused with its cause", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("doubts are warnings", () => {
  expect(read("time (h),T\n0,1\n1,2", { unit: "min" }).warnings[0]).toMatch(/in h, but it was taken in min/);
  expect(read("time,T\n0,1\n1,2\n0,3").warnings[0]).toMatch(/goes back at line 4/);
  expect(read("time,T\n45360.1,1\n45360.2,2").warnings[0]).toMatch(/serial dates/);
});

test.skipIf(noData)("real records", () => {
  const series = (name, options) => readTimeSeries(measured(`psd/time-series/${name}`), name, options);
  const { runs } = series("lysozyme-unseeded-batch.csv", {
    time: { column: "Time", unit: "min" },
    run: "Exp_ID",
    columns: { d43: { column: "PS", unit: "um" } },
  });
  expect([runs.length, runs.flatMap(({ t }) => t).length, runs[0].t[1]]).toEqual([7, 57, 1800]);
  expect(runs.map(({ values }) => values.d43.filter((size) => size !== null).length)).toEqual(Array(7).fill(1));
  const cooling = series("caffeine-low-seed-fast-cool-temperature.csv", {
    time: { column: "time" },
    columns: { T: { column: "external_temperature" } },
  });
  expect([cooling.timeIsSI, cooling.runs[0].t[0], cooling.runs[0].values.T[0]]).toEqual([true, 8504.7, 309.619]);
  expect(
    series("shear-aggregation-75rpm.dat", { time: { column: 1 }, columns: { d43: { column: 2 } } }).runs[0].t,
  ).toHaveLength(9);
  const { columns } = readDataColumns(measured("msmpr-oversize.csv"), "f", {
    columns: { size: { column: "size_um", unit: "um" }, N: { column: "oversize_per_L", unit: "1/L" } },
  });
  expect([columns.size.values.length, columns.size.values[0], columns.N.values[0]]).toEqual([25, 4e-6, 4.6846e10]);
});
