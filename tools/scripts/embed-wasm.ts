// Compiles each assembly/NAME.ts of the current package and writes it, as base64, to src/generated/NAME.ts.
// A source with the line "// @shared" gets a second build, for a memory that threads share.
// It is run by `require`, so that the compiler of 14 MB loads without passing through tsx, which takes ten times as long.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];
const SHARED = ["--enable", "threads", "--importMemory", "--sharedMemory", "--maximumMemory", "65536"];

async function compile(source: string, flags: readonly string[]): Promise<Uint8Array> {
  const { default: asc } = await import("assemblyscript/asc");
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([source, ...flags, "-o", "module.wasm"], {
    // Decorators on functions are not TypeScript, and the linter could not read them. So the sources have them as comments.
    readFile: (name: string): string | null =>
      existsSync(name) ? readFileSync(name, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null,
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${source} did not compile:\n${stderr.toString()}`);
  return binary;
}

async function embedAll(): Promise<void> {
  mkdirSync("src/generated", { recursive: true });
  for (const file of readdirSync("assembly").filter((name) => name.endsWith(".ts"))) {
    const source = `assembly/${file}`;
    const build = async (name: string, flags: readonly string[]): Promise<string> =>
      `export const ${name}: string = "${Buffer.from(await compile(source, flags)).toString("base64")}";\n`;
    const isShared = /^\/\/ @shared$/m.test(readFileSync(source, "utf8"));
    const shared = isShared ? await build("sharedWasm", [...FLAGS, ...SHARED]) : "";
    writeFileSync(`src/generated/${file}`, `// Generated from ${source}.\n${await build("wasm", FLAGS)}${shared}`);
  }
}

embedAll().catch((error: Error): void => {
  console.error(error.message);
  process.exitCode = 1;
});
