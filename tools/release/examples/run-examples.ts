// Runs the code blocks of the manual and the READMEs against the build. The blocks of a page share a folder.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { checkStudy } from "@ostwald/studies";
import { GENERATED_FOLDERS } from "../reference/pages";
import { forEach, run, scratch, writeText } from "../shell";
import { BUILT_COMMAND, filesIn, libraries, packages, ROOT, readText } from "../workspace";
import { type Block, blocksOf } from "./blocks";
import { compile } from "./compile";

const SLOW_SECONDS = 10;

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
  const typeFaults = compile(typed);

  let count = 0;
  const running = forEach(pages, async ({ page, blocks }) => {
    let folder = join(project, page);
    mkdirSync(folder, { recursive: true });
    for (const block of blocks) {
      const [place, began] = [`${page}:${block.line}`, performance.now()];
      try {
        if (block.marks.example) await run(folder, "node", BUILT_COMMAND, "examples", block.marks.example);
        if (block.marks.file) writeText(join(folder, block.marks.file), block.code);
        if (block.marks["not run"] && isStudy(block)) await checkStudy(block.code);
        const commands = commandsOf(block, stemOf(page, block));
        if (!commands) continue;
        // The next block starts in the folder where this one ends.
        const script = `${PRELUDE}\nPATH="${project}/bin:$PATH"\n{\n${commands}\n} >/dev/null\npwd`;
        folder = (await run(folder, "bash", "-c", script)).trim();
        count++;
      } catch (error) {
        throw new Error(`${place}: ${(error as Error).message}`);
      }
      const seconds = Math.round((performance.now() - began) / 1000);
      if (seconds > SLOW_SECONDS) console.log(`  ${place} is slow: ${seconds} s`);
    }
  });
  await running.finally(() => console.log(`  ${count} blocks ran${typeFaults.map((fault) => `\n${fault}`).join("")}`));
  assert(typeFaults.length === 0, "some examples are not strict TypeScript");
}
