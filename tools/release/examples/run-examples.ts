// Runs the code blocks of the manual and the READMEs against the build. The blocks of a page share a folder.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { checkStudy } from "@ostwald/studies";
import { GENERATED_FOLDERS } from "../reference/pages";
import { forEach, run, scratch, writeText } from "../shell";
import { BUILT_COMMAND, filesIn, libraries, packages, ROOT, readText } from "../workspace";
import { type Block, blocksOf } from "./blocks";
import { compile } from "./compile";

/** `npm start -s --` is the command. A page's other calls of npm, which install and test, are checked elsewhere. */
const PRELUDE = `set -euo pipefail
npm() { if [ "\${*:1:3}" = "start -s --" ]; then ostwald "\${@:4}"; fi; }
npx() { "$@"; }`;

function allPages(): string[] {
  const manual = filesIn(join(ROOT, "docs"), /\.md$/).map((file) => `docs/${file}`);
  const readmes = packages().map(({ folder }) => relative(ROOT, join(folder, "README.md")));
  const written = manual.filter((page) => !GENERATED_FOLDERS.some((folder) => page.startsWith(`${folder}/`)));
  return ["README.md", ...written, ...readmes.filter((page) => existsSync(join(ROOT, page)))];
}

function isStudy({ language, code }: Block): boolean {
  return language === "yaml" && /^ostwald:/m.test(code);
}

/** A folder in which the packages can be imported, and whose bin/ has the command. */
function makeProject(): string {
  const project = scratch();
  mkdirSync(join(project, "node_modules/@ostwald"), { recursive: true });
  for (const { name, folder } of libraries()) symlinkSync(folder, join(project, "node_modules", name));
  mkdirSync(join(project, "bin"));
  symlinkSync(BUILT_COMMAND, join(project, "bin/ostwald"));
  return project;
}

/** The shell commands that run a block which is kept as `stem` and an extension, or none. */
function commandsOf(block: Block, stem: string): string | undefined {
  const { language, code, marks } = block;
  if (marks["not run"] || (marks.file && !isStudy(block))) return undefined;
  if (language === "ts" || language === "js") return `node "${stem}.mjs"`;
  if (language === "python") return `python3 "${stem}.python"`;
  if (isStudy(block)) return `ostwald run - < "${stem}.yaml"`;
  return language === "sh" && /^(ostwald|npx ostwald|npm start)\b/m.test(code) ? code : undefined;
}

/** Gives the folder in which they end, where the next block starts, and the processor time that they took. */
async function runCommands(
  commands: string,
  folder: string,
  project: string,
): Promise<{ endFolder: string; seconds: number }> {
  const script = `${PRELUDE}\nPATH="${project}/bin:$PATH"\n{\n${commands}\n} >/dev/null\npwd\nLC_ALL=C times`;
  const [endFolder, , times] = (await run(folder, "bash", "-c", script)).split("\n");
  const parts = [...times.matchAll(/(\d+)m([\d.]+)s/g)].map(([, minutes, rest]) => 60 * Number(minutes) + Number(rest));
  return { endFolder, seconds: parts[0] + parts[1] };
}

export async function runExamples(only: readonly string[]): Promise<void> {
  const project = makeProject();
  const pages = (only.length > 0 ? only : allPages()).map((page) => ({ page, blocks: blocksOf(readText(ROOT, page)) }));
  const stemOf = (page: string, { line }: Block): string => join(project, page, `line-${line}`);

  const typed: string[] = [];
  for (const { page, blocks } of pages) {
    for (const block of blocks.filter((block) => commandsOf(block, ""))) {
      const path = `${stemOf(page, block)}.${{ ts: "mts", js: "mjs" }[block.language] ?? block.language}`;
      writeText(path, block.code);
      if (block.language === "ts") typed.push(path);
    }
  }
  const faults = compile(typed);
  for (const fault of faults) console.error(fault.split(`${basename(project)}/`).pop());

  await forEach(pages, async ({ page, blocks }) => {
    let folder = join(project, page);
    mkdirSync(folder, { recursive: true });
    let [count, total] = [0, 0];
    for (const block of blocks) {
      try {
        if (block.marks.example) await run(folder, "node", BUILT_COMMAND, "examples", block.marks.example);
        if (block.marks.file) writeText(join(folder, block.marks.file), block.code);
        if (block.marks["not run"] && isStudy(block)) await checkStudy(block.code);
        const commands = commandsOf(block, stemOf(page, block));
        if (!commands) continue;
        const { endFolder, seconds } = await runCommands(commands, folder, project);
        [folder, count, total] = [endFolder, count + 1, total + seconds];
      } catch (error) {
        throw new Error(`${page}:${block.line}: ${(error as Error).message}`);
      }
    }
    if (count > 0) console.log(`  ${page}: ${count} ran, in ${total.toFixed(1)} s of processor time`);
  });
  assert(faults.length === 0, "the examples named above are not strict TypeScript");
}
