import { join } from "node:path";
import { EXAMPLES, studySchema } from "@ostwald/studies";
import Ajv from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { run } from "../release/shell";
import { BUILT_COMMAND, filesIn, ROOT, readText } from "../release/workspace";

const schema = JSON.parse(await run(ROOT, "node", BUILT_COMMAND, "schema"));
const ajv = new Ajv({ keywords: ["role"], strictTypes: false, strictTuples: false, code: { optimize: false } });
const validate = ajv.compile(schema);
const faultsOf = (study) => (validate(study) ? "" : ajv.errorsText(validate.errors));

const SHARED = join(ROOT, "../shared/studies");
const sharedFiles = filesIn(SHARED, /\.yaml$/);

it.each(EXAMPLES)("accepts the example $name, but not with a misspelt key", ({ text }) => {
  expect(faultsOf(parse(text))).toBe("");
  expect(faultsOf({ ...parse(text), titel: "A batch" })).toContain("additional properties");
});

it("accepts the studies in ../shared/studies", ({ skip }) => {
  skip(sharedFiles.length === 0, `${SHARED} is absent`);
  const faults = sharedFiles.map((file) => [file, faultsOf(parse(readText(SHARED, file)))]);
  expect(faults.filter(([, fault]) => fault)).toEqual([]);
});

it("rejects misspellings deep within shared parts, and an unknown kind", () => {
  const initial = { sum: [{ normal: { mean: 1, sd: 1 } }] };
  const method = { name: "finite-volume", grid: { cells: 9 } };
  const study = { ostwald: 1, study: "population-balance", coordinate: "length", initial, method, time: { end: 1 } };
  expect(faultsOf(study)).toBe("");
  for (const word of ["normal", "cells", "finite-volume", "population-balance"]) {
    expect(faultsOf(JSON.parse(JSON.stringify(study).replace(word, `${word}x`))), word).not.toBe("");
  }
});

/** The schema with its references written out, and cut short where a part holds itself. */
function expanded(part, { definitions }, open = []) {
  if (typeof part !== "object" || part === null) return part;
  if (Array.isArray(part)) return part.map((item) => expanded(item, { definitions }, open));
  const { $ref, allOf, $schema: _, definitions: __, ...rest } = part;
  const name = ($ref ?? allOf?.[0].$ref)?.split("/").pop();
  const own = Object.entries(rest).map(([key, value]) => [key, expanded(value, { definitions }, open)]);
  const target = name && !open.includes(name) ? expanded(definitions[name], { definitions }, [...open, name]) : {};
  return { ...target, ...Object.fromEntries(own) };
}

it("sharing parts changes no kind's schema", async () => {
  for (const study of schema.properties.study.enum) {
    const [alone, defined] = [await studySchema({ study }), schema.definitions[study]];
    const { title: _, ...first } = defined.anyOf?.[0] ?? defined;
    expect(expanded(first, schema), study).toEqual(expanded(alone, alone));
  }
});
