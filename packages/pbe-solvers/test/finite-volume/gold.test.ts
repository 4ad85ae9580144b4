import { describe, expect, test } from "vitest";
import { auto, cellAverage, finiteVolume, solve } from "../../src";
import reference from "../reference/classes.json";
import { COAGULATION, gold } from "./gold";
import { expectClose } from "./support";

function expectFindings(found, expected, relative, ofSd) {
  for (const [name, value] of Object.entries(found)) {
    expectClose(value, expected[name], name === "sdDiameter_nm" ? ofSd : relative);
  }
}

describe.each(reference["gunawan-gold"].expected)("gold with $C0_M M of citrate and $number_per_L particles", (row) => {
  const { problem, findings } = gold(row);

  test.each([true, false])("by auto, with the distribution: %s", (distribution) => {
    const { final, status } = solve(problem, auto(), { distribution, tolerance: distribution ? 1e-3 : 1e-6 });
    expect(status).toBe("stopped");
    expectFindings(findings(final), row, 1e-5, 1e-3);
  });

  test("on a grid", () => {
    expectClose(findings(solve(problem, finiteVolume()).final).meanDiameter_nm, row.meanDiameter_nm, 5e-3);
  });
});

test.each([auto(), finiteVolume(), cellAverage({ grid: { to: 4e-6, cells: 300 } })])(
  "coagulating gold by $name",
  (method) => {
    const [row] = reference["gunawan-gold-coagulating"].expected;
    const { problem, findings } = gold(row, COAGULATION);
    expectFindings(findings(solve(problem, method, { distribution: false }).final), row, 2e-3, 2e-2);
  },
);
