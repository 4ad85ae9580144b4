import { join } from "node:path";
import ts from "typescript";
import { ROOT } from "../workspace";

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  lib: ["lib.es2022.d.ts"],
  types: ["node"],
  typeRoots: [join(ROOT, "node_modules/@types")],
};

/** The types of the language and of Node, which every program shares. */
const common = new Map<string, ts.SourceFile | undefined>();
const isCommon = (file: string): boolean => /\/node_modules\/(typescript|@types\/node|undici-types)\//.test(file);

/**
 * Compiles files as a user's strict project for Node would, each to a file beside it. Gives the faults, those in
 * Ostwald's own declarations included.
 */
export function compile(files: readonly string[]): string[] {
  const host = ts.createCompilerHost(OPTIONS);
  const { getSourceFile } = host;
  host.getSourceFile = (file, ...rest): ts.SourceFile | undefined => {
    if (!isCommon(file)) return getSourceFile(file, ...rest);
    if (!common.has(file)) common.set(file, getSourceFile(file, ...rest));
    return common.get(file);
  };
  const program = ts.createProgram(files, OPTIONS, host);
  const isOurs = ({ fileName }: ts.SourceFile): boolean => !/\/node_modules\/(?!@ostwald\/)/.test(fileName);
  const faults = program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  program.emit();
  return [...program.getOptionsDiagnostics(), ...faults].map((fault) => ts.formatDiagnostic(fault, host));
}

/** A module's code in a form that CommonJS allows, where `await` cannot stand at the top level. */
export function withoutTopLevelAwait(code: string): string {
  const { statements } = ts.createSourceFile("example.ts", code, ts.ScriptTarget.ES2022);
  const end = statements.findLast(ts.isImportDeclaration)?.end ?? 0;
  return `${code.slice(0, end)}\nvoid (async () => {${code.slice(end)}})();\n`;
}
