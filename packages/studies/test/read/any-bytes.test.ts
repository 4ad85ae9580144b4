import { InputError } from "@ostwald/numerics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TABLE_LIMITS } from "../../src/read/table/sheet";
import { decodeText } from "../../src/read/text";
import { readTimeSeries } from "../../src/read/time-series";
import { renderReport } from "../../src/report/render-report";
import { bytesOf, csv, expectNear, measured, noData, psd, statistics, workbook } from "./support";

test("text is the same in every encoding and with any line ends", () => {
  const text = "µm – 5 €\nb\n";
  const utf16 = Buffer.from(text, "utf16le");
  for (const bytes of [
    bytesOf(`\ufeff${text}`),
    bytesOf(text.replaceAll("\n", "\r")),
    bytesOf(text.replaceAll("\n", "\r\r\n")),
    utf16,
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    new Uint8Array(Uint32Array.from(`\ufeff${text}`, (character) => character.codePointAt(0)).buffer),
    Buffer.from("\xb5m \x96 5 \x80\r\nb\r\n\x1a", "latin1"),
  ]) {
    expect(decodeText(bytes)).toBe(text);
  }
});

test("the way a table is written does not change what it says", () => {
  const style = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|", "  "),
    comma: fc.boolean(),
    quoted: fc.boolean(),
    descending: fc.boolean(),
    end: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
    title: fc.constantFrom("", "Batch 12, 3 May 2024\n\n", "# note\n"),
    counts: fc.array(fc.integer({ min: 1, max: 1e7 }), { minLength: 3, maxLength: 20 }),
  });
  const property = ({ delimiter, comma, quoted, descending, end, title, counts }) => {
    const rows = counts.map((count, i) => [0.5 + 1.25 * i, count / 100]);
    const cell = (value) => {
      const text = comma ? String(value).replace(".", ",") : String(value);
      return quoted || text.includes(delimiter) ? `"${text}"` : text;
    };
    const lines = [["SIZE [micron]", "Counts"], ...(descending ? rows.toReversed() : rows)].map((row) =>
      row.map(cell).join(delimiter),
    );
    expect(psd(title + lines.join(end)).tables.samples).toEqual(psd(csv("size_um,count", ...rows)).tables.samples);
  };
  fc.assert(fc.property(style, property), { seed: 1, numRuns: 300 });
});

describe("cut and scrambled files give a sound result or a coded error", () => {
  const insertions = ["", ",", "\n", '"', "\t", "-", "0", "1e308", "1e-320", " ", ";", "<", "#", "\0", ".", "%", ":"];
  const edit = fc.tuple(fc.nat(999), fc.nat(12), fc.constantFrom(...insertions));
  const damage = (bytes, edits, kept) =>
    edits
      .reduce((whole, [place, cut, text]) => {
        const at = Math.floor((place / 1000) * whole.length);
        return Buffer.concat([whole.subarray(0, at), bytesOf(text), whole.subarray(at + cut)]);
      }, Buffer.from(bytes))
      .subarray(0, Math.ceil((kept / 100) * bytes.length));

  function check(bytes, inspect, numRuns) {
    const property = (edits, kept) => {
      try {
        inspect(damage(bytes, edits, kept));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).not.toMatch(/undefined/);
      }
    };
    fc.assert(fc.property(fc.array(edit, { maxLength: 5 }), fc.nat(250), property), { seed: 2, numRuns });
  }

  function inspectSizes(bytes) {
    const result = psd(bytes);
    const { lower, upper, fraction } = result.tables.classes;
    expect(lower.every((edge, i) => edge >= 0 && upper[i] > edge && fraction[i] !== null && fraction[i] >= 0)).toBe(
      true,
    );
    const { d10, d50, d90, d32, d43 } = statistics(result);
    for (const sizes of [
      [d10, d50, d90],
      [d32, d43],
    ]) {
      const known = sizes.filter((size) => size !== null);
      expect(known.every((size, i) => size > 0 && size >= (known[i - 1] ?? 0) * (1 - 1e-12))).toBe(true);
      if (known.length < sizes.length) expect(result.warnings).not.toEqual([]);
    }
    expect(renderReport({ ...result, notes: [], warnings: [] })).not.toMatch(/NaN|Infinity/);
  }

  test.each([
    "Sieve (mm);A;B\n2;0;1\n1;2,5;3\n0,5;4;2\nPan;1;0",
    "sample,lower_um,upper_um,count\nA,0,2,5\nA,2,4,7\nB,1,2,3\nB,2,4,1",
    "size (um),volume oversize %\n1,95\n2,60\n4,20\n8,3",
    "size (um) dN/dlnL\n1 5\n2 60\n4 20\n8 3",
    "size range (um),mass\n<1,5\n1-2,60\n2-4,20\n>4,3",
    "count by size (um),2,4,8,16\nA,1,5,3,\nB,0,2,2,",
  ])("%j", (text) => check(bytesOf(text), inspectSizes, 400));

  test("a workbook, and the XML within it", () => {
    check(
      workbook({
        a: [
          ["size_um", "count"],
          [1, 2],
          [2, 5],
          [3, 1],
        ],
      }),
      inspectSizes,
      200,
    );
    const rows =
      '<row r="1"><c r="A1" t="str"><v>size_um</v></c><c t="str"><v>count</v></c></row><row><c><v>1</v></c><c s="1"><v>2</v></c></row>';
    check(bytesOf(rows), (xml) => inspectSizes(workbook({ a: [] }, { "xl/s0.xml": decodeText(xml) })), 200);
  });

  test
    .skipIf(noData)
    .each([
      "mastersizer2000-glass-beads.csv",
      "coulter-ls-soil.$ls.xls",
      "coulter-z2-counts.z2",
      "multisizer3-200um-aperture.csv",
      "camsizer-x2-coffee.xle",
      "fbrm-g400-caffeine.csv",
    ])("%s", (name) => check(bytesOf(decodeText(measured(`psd/distributions/${name}`))), inspectSizes, 60));

  test.each(["run,t,c\n,min,g/L\nA,0,1.5\nA,5,\nB,0,2", "run;t;c\nA;1/31/2024 11:45 PM;1,5\nA;2/1/2024 0:15;2"])(
    "the time series %j",
    (text) => {
      const inspect = (bytes) => {
        const { runs } = readTimeSeries(bytes, "f", { time: { column: "t" }, run: 1, columns: { c: { column: 3 } } });
        for (const { t, values } of runs) {
          expect(t.every((time, i) => Number.isFinite(time) && !(time < t[i - 1]))).toBe(true);
          expect(values.c.every((value) => value === null || Number.isFinite(value))).toBe(true);
        }
      };
      check(bytesOf(text), inspect, 500);
    },
  );
});

describe("limits", () => {
  test("100,000 rows are read", () => {
    const rows = Array.from({ length: 100_000 }, (_, i) => `${i},${i + 1},1`).join("\n");
    expectNear(statistics(psd(`lower_um,upper_um,volume\n${rows}`)).d50, 50_000, 1e-9);
    const { runs } = readTimeSeries(bytesOf(rows), "f", { time: { column: 1 }, columns: { c: { column: 2 } } });
    expect(runs[0].values.c.at(-1)).toBe(100_000);
  });

  test("too many bytes, rows or columns are refused", () => {
    expect(() => psd(new Uint8Array(TABLE_LIMITS.bytes + 1))).toThrow(/50000000 bytes/);
    expect(() => psd("1,2\n".repeat(TABLE_LIMITS.rows + 1))).toThrow(/500000 rows/);
    expect(() => psd("1,".repeat(20_000))).toThrow(/16384 columns/);
  });

  test("a workbook is refused by the size that it claims, or as soon as it exceeds that", () => {
    const claiming = (size) => {
      const bytes = Buffer.from(workbook({ a: [] }, { "xl/s0.xml": " ".repeat(1e6) }));
      bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/s0.xml") - 22);
      return bytes;
    };
    expect(() => psd(claiming(2e9))).toThrow(/unpacked workbook/);
    expect(() => psd(claiming(100))).toThrow(/larger than it claims/);
  });

  test("binary files are named as such", () => {
    expect(() => psd(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0))).toThrow(/binary .xls/);
    expect(() => psd(Uint8Array.from({ length: 999 }, (_, i) => i * 7))).toThrow(/neither text nor/);
  });
});
