import { expect, it } from "vitest";
import { STUDY, workspace } from "./support";

it("compare prints JSON alone, and writes the table and the plots", () => {
  const { ostwald, read } = workspace({ "study.yaml": `${STUDY}aggregation: 1\n` });
  const { status, stdout } = ostwald(["compare", "study.yaml", "--json", "--out", "out"]);
  expect(status).toBe(0);
  expect(JSON.parse(stdout).tables.methods.name).toEqual(expect.arrayContaining(["auto", "qmom", "closed-moments"]));
  expect(read("out/methods.csv")).toContain("momentError");
  expect(read("out/report.html")).toContain("time taken");
});

it("compare refuses a bad time limit and a bad study with exit code 2", () => {
  const { ostwald } = workspace({ "study.yaml": `${STUDY}agregation: 1\n` });
  expect(ostwald(["compare", "study.yaml", "--time-limit", "0"]).status).toBe(2);
  const { status, stderr } = ostwald(["compare", "study.yaml"]);
  expect(status).toBe(2);
  expect(stderr).toContain("study.yaml, line 6");
});
