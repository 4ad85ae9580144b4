// Writes each examples/NAME.yaml of the current package, with the files that it names, to src/generated/examples.ts.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const FIRST = "cooling-batch";

function read(file: string): string {
  return readFileSync(`examples/${file}`, "utf8").replace(/\r\n/g, "\n");
}

function embed(name: string): object {
  const text = read(`${name}.yaml`);
  const description = /^description: (.+)$/m.exec(text)?.[1];
  if (!description) throw new Error(`examples/${name}.yaml needs a description on one line`);
  const files = [...text.matchAll(/^[^#\n]*\bfile: ([\w.-]+)/gm)].map(([, file]) => [file, read(file)]);
  return { name, description, text, files: Object.fromEntries(files) };
}

const names = readdirSync("examples")
  .filter((file) => file.endsWith(".yaml"))
  .map((file) => file.slice(0, -".yaml".length))
  .sort();
const examples = [FIRST, ...names.filter((name) => name !== FIRST)].map(embed);
const type = "{ name: string; description: string; text: string; files: Record<string, string> }[]";
mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/examples.ts",
  `// Generated from examples/.\nexport const EMBEDDED: ${type} = ${JSON.stringify(examples, null, 2)};\n`,
);
