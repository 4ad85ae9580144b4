import { erf } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import { readSizeDistribution } from "../../src/read/size-distribution";
import { bytesOf, csv, expectNear, psd, statistics, workbook } from "./support";

describe("same data, another basis: a lognormal of count median 50 µm and geometric sd 1.5", () => {
  const sd = Math.log(1.5);
  const volumeMedian = 50 * Math.exp(3 * sd * sd);
  const below = (x, median = 50) => (1 + erf(Math.log(x / median) / sd / Math.SQRT2)) / 2;
  const perLn = (x, median = 50) => Math.exp(-((Math.log(x / median) / sd) ** 2) / 2) / sd / Math.sqrt(2 * Math.PI);

  describe.each([
    ["geometric", Array.from({ length: 201 }, (_, i) => 5 * 200 ** (i / 200)), (a, b) => Math.sqrt(a * b)],
    ["uniform", Array.from({ length: 801 }, (_, i) => 2 + i), (a, b) => (a + b) / 2],
  ])("on a %s grid", (_, edges, middle) => {
    test.each([
      ["size (um),dN/dL (1/um)", (_a, x) => [x, perLn(x) / x]],
      ["L (m),n (1/m4)", (_a, x) => [x * 1e-6, (1e6 * perLn(x)) / x]],
      ["size_um,number_density", (_a, x) => [x, perLn(x) / x]],
      ["size (mm),dN/dlnL", (_a, x) => [x / 1000, perLn(x)]],
      ["Dp [nm],dNdlogDp (cm-3)", (_a, x) => [x * 1000, perLn(x) * Math.LN10]],
      ["x / µm,q3 / (1/µm)", (_a, x) => [x, perLn(x, volumeMedian) / x]],
      ["Size Classes (μm),Volume Density (%)", (_a, x) => [x, perLn(x, volumeMedian)]],
      ["lower_um,upper_um,count", (a, _x, b) => [a, b, below(b) - below(a)]],
      ["upper edge (microns),counts", (a, _x, b) => [b, below(b) - below(a)]],
      ["lower (um),volume %", (a, _x, b) => [a, 100 * (below(b, volumeMedian) - below(a, volumeMedian))]],
      ["centre (um),mass fraction", (a, x, b) => [x, below(b, volumeMedian) - below(a, volumeMedian)]],
      ["size (um),cumulative volume %", (a) => [a, 100 * below(a, volumeMedian)]],
      ["size (um),number oversize", (a) => [a, 1 - below(a)]],
      ["x [µm],1-Q3 [%]", (a) => [a, 100 - 100 * below(a, volumeMedian)]],
      ["size (um),n(L)", (_a, x) => [x, perLn(x) / x]],
      ["size (um),number (# mL-1 µm-1)", (_a, x) => [x, perLn(x) / x]],
      ["size (um),ΔN/ΔL", (_a, x) => [x, perLn(x) / x]],
      ["xm/µm,q3lg", (_a, x) => [x, perLn(x, volumeMedian)]],
      ["x0/µm,Summenverteilung Q3 / %", (a) => [a, 100 * below(a, volumeMedian)]],
      ["x [µm],Rückstandssumme [%]", (a) => [a, 100 - 100 * below(a, volumeMedian)]],
      ["radius (um),dN/dr", (_a, x) => [x / 2, (2 * perLn(x)) / x]],
    ])("as %s, ascending or descending", (heading, row) => {
      const rows = edges.slice(1).map((upper, i) => row(edges[i], middle(edges[i], upper), upper));
      for (const text of [csv(heading, ...rows), csv(heading, ...rows.toReversed())]) {
        const { d50, d32, d43 } = statistics(psd(text, { by: "volume" }));
        expectNear(d50, 81.88, 1e-3);
        expectNear(d32, 75.42, 1e-3);
        expectNear(d43, 88.89, 1e-3);
        expectNear(statistics(psd(text, { by: "number" })).d50, 50, 1e-3);
      }
      const { classes } = readSizeDistribution(bytesOf(csv(heading, ...rows)), "f");
      if (/dN\/dL|dlnL|dNdlog|1\/m4/.test(heading))
        expectNear(
          classes.amounts.reduce((a, b) => a + b),
          1,
          1e-6,
        );
    });
  });
});

test("equal numbers of 10 and 20 µm have d32 = 18 and d43 = 18.89", () => {
  for (const [text, options] of [
    [csv("size (um),count", [10, 7], [20, 7]), {}],
    [csv("size (um),count", [10, 7], [20, 7], [30, 0]), {}],
    [csv("size (um),count", [10, 7], [20, 7], [30, 0]), { edge: "exact" }],
  ]) {
    expectNear(statistics(psd(text, options)).d32, 18, 1e-7);
    expectNear(statistics(psd(text, options)).d43, 170 / 9, 1e-7);
  }
});

describe("20, 50 and 30% of the mass in the classes between 100, 200, 400 and 800 µm", () => {
  const expected = { d10: 100 * 2 ** 0.5, d50: 200 * 2 ** 0.6, d90: 400 * 2 ** (2 / 3) };
  const body = "100,200,20\n200,400,50\n400,800,30";

  test.each([
    ["sieves with a pan and a total", "Sieve (µm),Retained (g)\n800,0\n400,3\n200,5\n100,2\nPan,0\nTotal,10"],
    [
      "sieves with tares and running sums",
      "Sieve No.,Opening (mm),Tare (g),Mass retained (g),% retained,Cumulative % retained,% passing\n20,0.8,401,0,0,0,100\n40,0.4,390,3,30,30,70\n70,0.2,377,5,50,80,20\n140,0.1,350,2,20,100,0\nPan,,300,0,0,100,0",
    ],
    ["sieves named with a hash", "Sieve,Aperture (um),Weight (g)\n#20,800,0\n#40,400,3\n#70,200,5\n#140,100,2"],
    ["sieves with units in their cells", "Sieve,Weight\n0.8 mm,0\n400 µm,3 g\n200 µm,5 g\n100 µm,2 g\n<100 µm,0"],
    ["percent passing", "Aperture (mm),Passing (%)\n0.8,100\n0.4,70\n0.2,20\n0.1,0"],
    ["a cumulative curve that does not say so", "size (um),volume %\n100,0\n200,20\n400,70\n800,100"],
    ["German sieves", "Maschenweite [mm];Rückstand [g]\n0,8;0\n0,4;3,0\n0,2;5,0\n0,1;2,0\nBoden;0"],
    ["French sieves", "Tamis (µm);Refus (g)\n800;0\n400;3\n200;5\n100;2"],
    ["Chinese headings", "粒径(微米),累积体积(%)\n100,0\n200,20\n400,70\n800,100"],
    ["ranges", "Size range (µm),wt%\n<100,0\n100-200,20\n200 – 400,50\n400 to 800,30\n>800,0"],
    ["a row of units", `From,To,Volume\num,um,%\n${body}`],
    ["a unit in the title", `Sizes in µm\n\nlower,upper,volume\n${body}`],
    ["headings in a comment", `# made by hand\n# lower_um,upper_um,volume\n${body}`],
    [
      "comments and a repeated heading",
      "lower_um,upper_um,volume\n100,200,20\n# checked\n200,400,50\n\nlower_um,upper_um,volume\n400,800,30",
    ],
    [
      "keys and values above, statistics below",
      `Operator:,A\nTemperature,25\nlower_um,upper_um,volume\n${body}\n\nd50,303\nMean,350,1`,
    ],
    ["an index column", "class,lower_um,upper_um,volume\n1,100,200,20\n2,200,400,50\n3,400,800,30"],
    [
      "blanks between columns",
      "Lower size (um)   Upper size (um)   Volume (%)\n  100   200  20\n  200   400  50\n  400   800  30",
    ],
    [
      "a Markdown table",
      "| lower (um) | upper (um) | vol % |\n|---|---|---|\n| 100 | 200 | 20 |\n| 200 | 400 | 50 |\n| 400 | 800 | 30 |",
    ],
    ["one more size than values", "size (um),volume\n100,\n200,20\n400,50\n800,30"],
    ["sizes along a row", "size (um),100,200,400,800\nvolume %,20,50,30,"],
    [
      "a workbook with notes and percent formats",
      workbook({
        notes: [["see data"]],
        data: [
          [],
          [null, "size (um)", "volume < size"],
          [null, 100, [0, 3]],
          [null, 200, [0.2, 3]],
          [null, 400, [0.7, 3]],
          [null, 800, [1, 3]],
        ],
      }),
    ],
  ])("as %s", (_, text) => {
    const result = psd(text);
    expect(result.tables.samples.basis).toEqual(["volume"]);
    for (const [name, size] of Object.entries(expected)) expectNear(statistics(result)[name], size, 1e-12);
  });

  test.each([
    ["sharing their sizes", "aperture_um,A,B\n800,0,0\n400,3,9\n200,5,1\n100,2,0"],
    ["under a row of names", ",A,B\nlower (um),volume %,volume %\n100,20,0\n200,50,10\n400,30,90\n800,,"],
    [
      "each with its own sizes",
      "A,,,B,\nlower (um),volume %,,lower (um),volume %\n100,20,,200,10\n200,50,,400,90\n400,30,,800,\n800,,,,",
    ],
    [
      "one below the other",
      `A\nlower_um,upper_um,volume\n${body}\n\nB\nlower_um,upper_um,volume\n200,400,1\n400,800,9`,
    ],
    [
      "in a long table",
      "sample,lower_um,upper_um,volume\nA,100,200,20\nA,200,400,50\na,400,800,30\nB,200,400,1\nB,400,800,9",
    ],
    ["in rows", "volume % by size (µm),100,200,400,800\nA,20,50,30,\nB,0,10,90,"],
    [
      "on sheets",
      workbook({
        A: [
          ["sieve_um", "g"],
          [800, 0],
          [400, 3],
          [200, 5],
          [100, 2],
        ],
        B: [
          ["sieve_um", "g"],
          [800, 0],
          [400, 9],
          [200, 1],
        ],
      }),
    ],
  ])("beside a second sample, %s", (_, text) => {
    const result = psd(text);
    expect(result.tables.samples.name).toEqual(["A", "B"]);
    expectNear(statistics(result, 0).d50, expected.d50, 1e-12);
    expectNear(statistics(result, 1).d50, 400 * 2 ** (4 / 9), 1e-12);
    expect(result.warnings).toEqual([]);
  });

  test("options supply what a bare table does not say, and the note gives it back", () => {
    const result = psd("100 20\n200 50\n400 30", { unit: "um", basis: "mass", edge: "lower" });
    expectNear(statistics(result).d90, expected.d90, 1e-12);
    expect(result.notes.join()).toMatch(/µm \(unit\).*volume \(basis\).*lower edge/);
    const chosen = psd("a,b,c,d\n7,100,1,20\n3,200,1,50\n5,400,1,30", {
      sizeColumn: "b",
      column: 4,
      unit: "mm",
      basis: "volume",
      edge: "lower",
    });
    expectNear(statistics(chosen).d50, 1000 * expected.d50, 1e-12);
  });

  test.each([
    "1,2,3",
    "Q1,Q2,Q3",
    "A,B,G",
    "D,L,X",
    "Start,Mid,End",
    "0 min,10 min,20 min",
    "Top,Base,Surface",
    "core 5 cm,sample M,x1",
    "a,5% seed,c",
  ])("samples may be named %s", (names) => {
    expect(psd(`sieve (um),${names}\n400,0,0,0\n200,1,2,3\n100,3,2,1`).tables.samples.name).toEqual(names.split(","));
  });

  test("counts are preferred to the volume of one particle", () => {
    expectNear(statistics(psd("size_um,Volume (µm³),count\n10,524,1\n20,4189,1")).d32, 18, 1e-7);
  });
});

describe("what cannot be known", () => {
  test("percentiles in the pan or on the top sieve are null", () => {
    for (const text of ["sieve (um),g\n200,20\n100,43\n0,37", "sieve (um),% passing\n200,80\n100,37"]) {
      const result = psd(text);
      expect(statistics(result)).toMatchObject({ d10: null, d90: null, d32: null, d43: null, span: null });
      expectNear(statistics(result).d50, 100 * 2 ** (13 / 43), 1e-12);
      expect(result.warnings.join()).toMatch(
        /37% of the volume is in the pan.*20% of the volume is coarser than 200 µm/,
      );
    }
  });

  test("without a basis there are percentiles, but no means and no seeds", () => {
    const text = "size (um),cumulative %\n10,0\n20,50\n40,100";
    expect(statistics(psd(text))).toMatchObject({ basis: "unknown", d50: expect.closeTo(20, 9), d32: null, d43: null });
    expect(psd(text).warnings[0]).toMatch(/by number or by volume/);
    expect(() => readSizeDistribution(bytesOf(text), "f")).toThrow(/by number or by volume. Set basis/);
  });

  test("a blank measurement says so, alone or among others", () => {
    expect(() => psd("size (um),count\n1,0\n2,0\n3,0")).toThrow(/measurement is blank/);
    const result = psd("sieve (um),A,B\n200,0,0\n100,0,1");
    expect(statistics(result)).toMatchObject({ name: "A", d50: null });
    expect(result.warnings).toEqual([expect.stringMatching(/A: The measurement is blank/)]);
  });

  test.each([
    ["size,count\n1,5\n2,6\n3,1", /unit of the sizes. Set unit/],
    ["size (um),dN/dV\n1,0.5\n2,0.4\n3,0.1", /by number or by volume. Set basis/],
    ["log10 size (um),count\n1,5\n2,6\n3,1", /no column of sizes|unit of the sizes/],
    ["volume (µm³),count\n1,5\n2,6\n3,1", /no column of sizes|unit of the sizes/],
    ["mesh,retained\n20,5\n40,6\n60,1", /unit of the sizes/],
    ["size (um),count\n1,5\n3,6\n2,1\n4,1", /line 4: the size 2 follows 3/],
    ["size (um),count\n1,5\n2,-6\n3,1", /line 3: -6/],
    ["size (um),count\n1,5\n2,six\n3,1", /line 3: column 2 holds "six"/],
    ["size (um),count\n1,5\n2,6\n3O,1\n40,1\n50,2", /line 4: column 1 holds "3O"/],
    ["size (um),count\n1,5\n2O,6\n30,1\n40,1", /line 3: column 1 holds "2O"/],
    ["size (um),count\n1,5,20\n2,5,30\n3,5,10", /3 values for 2 columns/],
    ["size (um);count\n1;950\n2;1.200\n3;400", /"1.200" may mean 1.2 or 1200/],
    ["size_um A_count B_count\n1 5 6\n2 6\n3 1 1", /line 3.*2 values for 3 columns/],
    ["size (um),volume undersize\n1,0\n2,60\n3,50\n4,100", /line 4.*from 60 to 50/],
    ["lower_um,upper_um,count\n1,5,1\n2,6,1", /overlaps/],
    ["size (um),1,2,n/a,4,5,6,7\ncount,1,5,9,9,4,2,1", /breaks its order at column 4/],
    ["", /the file is empty/],
  ])("%j is refused with its cause", (text, message) => {
    expect(() => psd(text)).toThrow(message);
  });

  test.each([
    ["lower_um,upper_um,volume %\n1,2,30\n2,4,40", /add up to 70/],
    ["lower_um,upper_um,count\n1,2,30\n2,4,\n4,8,1", /taken as zero, on line 3/],
    ["lower_um,upper_um,count\n,2,30\n2,4,5", /lower edge on line 2 is empty/],
    ["centre_um,count\n1,30\n2,4\n4,8\n8O,1", /line 5 .* left out/],
  ])("%j is read with a warning", (text, message) => {
    expect(psd(text).warnings.join()).toMatch(message);
  });

  test("no option is ignored", () => {
    const text = "lower_um,upper_um,count\n1,2,3\n2,4,1";
    expect(() => psd(text, { edge: "lower" })).toThrow(/both edges/);
    expect(() => psd(text, { sheet: 1 })).toThrow(/no sheets/);
    expect(() => psd(text, { unit: "kg" })).toThrow(/unit of length/);
    expect(() => psd(text, { colum: 1 })).toThrow(/Did you mean "column"/);
    expect(() => psd(text, { column: "cont" })).toThrow(/Did you mean "count"/);
  });
});
