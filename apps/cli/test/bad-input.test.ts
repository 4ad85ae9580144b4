import { expect, test } from "vitest";
import { STUDY, workspace } from "./support";

test.each([
  ["a YAML syntax error", "growth: [1\nremoval: 1", 2, /line 7, column 1: this is not valid YAML/],
  ["a syntax error in a formula", "growth: 2*(x + 1", 2, /line 6.*growth: .*not closed/],
  ["an unknown key", "agregation: 1", 2, /line 6.*agregation: unknown key. Did you mean "aggregation"/],
  ["an unknown name", "growth: 2*rate", 2, /line 6.*growth: unknown name "rate"/],
  ["a wrong dimension", "removal: 5 kg", 2, /line 6.*removal: wrong dimension: expected a rate/],
  ["a negative rate", "nucleation: { rate: 0.5 - t }\ngrowth: 1", 2, /line 6.*nucleation.rate: .*negative/],
  ["a kernel that returns NaN", "aggregation: sqrt(x + y - 1)", 2, /line 6.*aggregation: .*NaN/],
  ["gelation", "aggregation: x*y", 1, /line 6.*aggregation: gelation at about t = 0\.(5|49)/],
  ["a missing data file", "feed: { rate: 1, distribution: { file: no.csv } }", 2, /line 6.*"no.csv": there is no such/],
  ["a folder for a data file", "feed: { rate: 1, distribution: { file: . } }", 2, /not a regular file/],
  ["an oversized study", `#${"x".repeat(5e6)}`, 2, /at most 1,000,000 bytes/],
])("%s", (_, lines, code, message) => {
  const { ostwald, list } = workspace({ "a.yaml": `${STUDY}${lines}\n` });
  const { status, stdout, stderr } = ostwald(["run", "a.yaml", "--json", "--out", "out"]);
  expect(stderr).toMatch(/^error: a\.yaml[,:] [^\n]*\n$/);
  expect(stderr).toMatch(message);
  expect({ status, stdout }).toEqual({ status: code, stdout: "" });
  expect(list()).toEqual(["a.yaml"]);
});

test.each([
  [["run", "none.yaml"], "cannot read none.yaml: there is no such file"],
  [["run", "."], "it is a folder"],
  [["run"], "give one study file"],
  [["rnu"], "unknown command"],
  [["run", "a.yaml", "--jsno"], "unknown option"],
  [["run", "a.yaml", "--threads", "0"], "whole number"],
  [["run", "a.yaml", "--out", "--json"], "name of a folder"],
  [["run", "a.yaml", "--out", "a.yaml/out"], "is a file"],
  [["examples", "aerosl"], 'Did you mean "aerosol"'],
])("%j is bad input", (args, words) => {
  const { status, stdout, stderr } = workspace({ "a.yaml": STUDY }).ostwald(args);
  expect(stderr).toContain(words);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
});

test("control characters from a study never reach the terminal", () => {
  const text = '"\\e[2J\\x9b1m\\u202e\\r"';
  const { ostwald } = workspace({ "title.yaml": `${STUDY}title: ${text}`, "key.yaml": `${STUDY}${text}: 1` });
  const runs = [["title.yaml"], ["title.yaml", "--json"], ["key.yaml"]].map((args) => ostwald(["run", ...args]));
  expect(runs.map(({ status }) => status)).toEqual([0, 0, 2]);
  for (const { stdout, stderr } of runs) expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(JSON.parse(runs[1].stdout).study.title).toBe("\u001b[2J\u009b1m\u202e\r");
});
