// Compiles each assembly/NAME.ts of the current package and writes it, as base64, to src/generated/NAME.ts.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];

async function compile(source: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([source, ...FLAGS, "-o", "module.wasm"], {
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

mkdirSync("src/generated", { recursive: true });
for (const file of readdirSync("assembly").filter((name) => name.endsWith(".ts"))) {
  const base64 = Buffer.from(await compile(`assembly/${file}`)).toString("base64");
  writeFileSync(
    `src/generated/${file}`,
    `// Generated from assembly/${file}.\nexport const wasm: string = "${base64}";\n`,
  );
}
