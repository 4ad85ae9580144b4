import { expect, test } from "vitest";
import { workspace } from "./support";

const SIEVES = "Sieve (mm);A;=B1\n0,8;0;0\n0,4;3;1\n0,2;5;5\n0,1;2;0\nPan;0;4\n";

test("psd prints each sample and how the file was read, with warnings on stderr", () => {
  const { status, stdout, stderr } = workspace({ "s.csv": SIEVES }).ostwald(["psd", "s.csv"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/A +volume +141.4 +303.1 +635/);
  expect(stdout).toMatch(/sizes in mm \(--unit\)/);
  expect(stderr).toMatch(/warning: s.csv, =B1: 40% of the volume is in the pan/);
});

test("psd --json and --out give the result of several files", () => {
  const { ostwald, list, read } = workspace({ "s.csv": SIEVES, "t.txt": "size_um\tcount\n10\t1\n20\t1\n" });
  const { tables } = JSON.parse(ostwald(["psd", "s.csv", "t.txt", "--json", "--out", "out"]).stdout);
  expect(tables.samples).toMatchObject({ name: ["A", "=B1", "t"], basis: ["volume", "volume", "number"] });
  expect(tables.samples.d32[2]).toBeCloseTo(18e-6, 11);
  expect(list("out")).toEqual(["classes.csv", "report.html", "result.json", "samples.csv"]);
  expect(read("out/samples.csv")).toContain("\n'=B1,volume,,");
});

test("psd refuses bad input with exit code 2, and names the flag to use", () => {
  const { ostwald } = workspace({ "bare.txt": "1 5\n2 6\n3 1\n" });
  for (const [args, message] of [
    [["bare.txt"], /bare.txt: .*Set --unit .* and --basis/],
    [["bare.txt", "--edge", "middle"], /--edge: expected one of lower/],
    [["missing.csv"], /cannot read missing.csv/],
  ]) {
    expect(ostwald(["psd", ...args])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  }
  expect(ostwald(["psd", "bare.txt", "--unit", "um", "--basis", "number", "--edge", "lower"])).toMatchObject({
    status: 0,
    stderr: "",
  });
});
