import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { EXAMPLES, type Example } from "@ostwald/studies";
import { reasonOf } from "../files/reason";
import { isTaken, requireWritable, writeWhole } from "../files/write-whole";
import { commandName, userPath } from "../invocation";
import { print } from "../terminal/streams";

export function findExample(name: string): Example {
  const example = EXAMPLES.find((candidate) => name === candidate.name || name === `${candidate.name}.yaml`);
  if (example) return example;
  const names = EXAMPLES.map((candidate) => candidate.name);
  throw new InputError("unknown-example", `there is no example ${show(name)}. ${suggest(name, names)}`);
}

export function listExamples(): void {
  const width = Math.max(...EXAMPLES.map(({ name }) => name.length));
  for (const { name, description } of EXAMPLES) print(`${name.padEnd(width)}  ${description}\n`);
  print(`\nRun one:       ${commandName()} run --example NAME --out out\n`);
  print(`Copy one out:  ${commandName()} examples NAME [FOLDER]\n`);
}

/** A file that is there already is never overwritten. If it is the same as the example's, it is no obstacle. */
export function copyExample(name: string, folder: string): void {
  const example = findExample(name);
  const study = `${example.name}.yaml`;
  const target = userPath(folder);
  const files = new Map([...Object.entries(example.files), [study, example.text]]);
  try {
    requireWritable(target);
    for (const [file, text] of files) {
      const path = join(target, file);
      if (!isTaken(path)) continue;
      if (file === study || !statSync(path).isFile() || readFileSync(path, "utf8") !== text) {
        throw new Error(`${file} exists already. Move it, or name another folder.`);
      }
      files.delete(file);
    }
    writeWhole(target, files);
  } catch (error) {
    throw new InputError("unusable-folder", `cannot copy the example to ${target}: ${reasonOf(error)}`);
  }
  for (const file of files.keys()) print(`Wrote ${join(folder, file)}\n`);
  const path = join(folder, study);
  print(`Run it with: ${commandName()} run ${/\s/.test(path) ? `"${path}"` : path} --out out\n`);
}
