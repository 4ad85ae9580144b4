import { existsSync, readFileSync } from "node:fs";
import { test } from "vitest";
import { readStructure } from "../src";

const FOLDER = new URL("../../../../shared/data/structures/", import.meta.url);
const hasFiles = existsSync(FOLDER);
if (!hasFiles) console.warn("Skipping the tests on real structures: ../shared/data/structures is absent.");

/** A test that needs the real structures. */
export const withFiles = test.skipIf(!hasFiles);

export const textOf = (name) => readFileSync(new URL(name, FOLDER), "utf8");
export const structureOf = (name, options) => readStructure(textOf(name), options);

export function atomLine({ record = "ATOM", name = "CA", location = " ", residue, chain = "A", number, at }) {
  const position = at.map((value) => value.toFixed(3).padStart(8)).join("");
  return `${record.padEnd(6)}    1  ${name.padEnd(3)}${location}${residue.padEnd(4)}${chain}${`${number}`.padStart(4)}    ${position}  1.00  0.00`;
}

/** The backbone of a straight synthetic chain. A name that starts with * is written as HETATM. */
export function strand(names, { chain = "A", first = 1, y = 0 } = {}) {
  const atoms = { N: [0, 0], CA: [1.2, 0.8], C: [2.4, 0], O: [2.4, -1.2] };
  return names.split(" ").flatMap((written, k) =>
    Object.entries(atoms).map(([name, [dx, dy]]) =>
      atomLine({
        record: written[0] === "*" ? "HETATM" : "ATOM",
        name,
        residue: written.replace("*", ""),
        chain,
        number: first + k,
        at: [3.7 * k + dx, y + dy, 0],
      }),
    ),
  );
}

export const pdbOf = (...parts) => [...parts.flat(), "END", ""].join("\n");
