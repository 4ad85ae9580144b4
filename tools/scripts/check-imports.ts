// Checks the imports of every package's sources. Takes the repository's root, by default this one.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const METHODS = [
  "quadrature",
  "pbe-solvers",
  "kmc-growth",
  "cell-model-mc",
  "protein-virial",
  "reduced-order",
  "mpc-control",
];

/** The packages that each may import. The apps compute nothing, and take only errors and messages from numerics. */
const ALLOWED: Readonly<Record<string, readonly string[]>> = {
  "packages/numerics": [],
  ...Object.fromEntries(METHODS.map((name) => [`packages/${name}`, ["numerics"]])),
  "packages/pbe-solvers": ["numerics", "quadrature"],
  "packages/crystallizer": ["numerics", ...METHODS],
  "packages/studies": ["numerics", ...METHODS, "crystallizer"],
  "apps/cli": ["numerics", "studies"],
  "apps/demo": ["numerics", ...METHODS, "crystallizer", "studies"],
};
const MAY_USE_NODE = "apps/cli";
const NODE_GLOBALS = ["process", "Buffer", "require", "__dirname", "__filename"];

interface Unit {
  /** Such as "packages/numerics". */
  readonly name: string;
  readonly folder: string;
  readonly dependencies: readonly string[];
}

function specifierOf(node: ts.Node): string | undefined {
  let literal: ts.Node | undefined;
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) literal = node.moduleSpecifier;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) literal = node.arguments[0];
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) literal = node.argument.literal;
  return literal && ts.isStringLiteralLike(literal) ? literal.text : undefined;
}

function directionFault(unit: Unit, dependency: string): string | undefined {
  const sibling = /^@ostwald\/(.*)/.exec(dependency)?.[1];
  return sibling && !ALLOWED[unit.name].includes(sibling) ? `${unit.name} may not depend on ${dependency}` : undefined;
}

function importFault(unit: Unit, file: string, specifier: string, isTest: boolean): string | undefined {
  if (specifier.startsWith(".")) {
    const target = resolve(dirname(file), specifier);
    const outside = !target.startsWith(unit.folder + sep);
    const reaches = outside && (!isTest || /[\\/](packages|apps)[\\/][^\\/]+[\\/]src\b/.test(target));
    return reaches ? `${specifier} reaches outside the package` : undefined;
  }
  if (isTest) return /^@ostwald\/.*\/src\b/.test(specifier) ? `${specifier} reaches into a package` : undefined;
  if (specifier.startsWith("node:") || isBuiltin(specifier)) {
    return unit.name === MAY_USE_NODE ? undefined : `${specifier} does not exist in a browser`;
  }
  const [, dependency = specifier, subpath] = /^((?:@[^/]+\/)?[^/]+)(.*)/.exec(specifier) ?? [];
  if (dependency.startsWith("@ostwald/") && subpath && specifier !== "@ostwald/numerics/internal") {
    return `${specifier} reaches into a package`;
  }
  const undeclared = unit.dependencies.includes(dependency) ? undefined : `${dependency} is not among the dependencies`;
  return directionFault(unit, dependency) ?? undeclared;
}

/** Each file is checked alone, so a name that it does not declare is a global. `globalThis.process?.` is a safe probe. */
function globalFault(node: ts.Node, checker: ts.TypeChecker): string | undefined {
  if (!ts.isIdentifier(node) || !NODE_GLOBALS.includes(node.text)) return undefined;
  const { parent } = node;
  const isLabel =
    ("name" in parent && parent.name === node) || ("propertyName" in parent && parent.propertyName === node);
  if (isLabel || checker.getSymbolAtLocation(node)?.declarations?.length) return undefined;
  return `${node.text} does not exist in a browser`;
}

function checkFile(unit: Unit, file: string, isTest: boolean): string[] {
  const program = ts.createProgram([file], { noResolve: true, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(file) as ts.SourceFile;
  const faults: string[] = [];
  const visit = (node: ts.Node): void => {
    const specifier = specifierOf(node);
    const mayUseNode = isTest || unit.name === MAY_USE_NODE;
    const fault = specifier ? importFault(unit, file, specifier, isTest) : !mayUseNode && globalFault(node, checker);
    if (fault)
      faults.push(
        `${relative(root, file)}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}: ${fault}`,
      );
    ts.forEachChild(node, visit);
  };
  visit(source);
  return faults;
}

function entriesOf(folder: string, recursive: boolean): string[] {
  return existsSync(folder) ? readdirSync(folder, { recursive, encoding: "utf8" }).sort() : [];
}

function checkUnit(name: string): string[] {
  const folder = join(root, name);
  if (!existsSync(join(folder, "package.json"))) return [];
  if (!ALLOWED[name]) return [`${name}: give this package its place in tools/scripts/check-imports.ts`];
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const unit = { name, folder, dependencies: Object.keys({ ...dependencies, ...peerDependencies }) };
  const declared = unit.dependencies.flatMap((dependency) => directionFault(unit, dependency) ?? []);
  const imported = ["src", "test"].flatMap((part) =>
    entriesOf(join(folder, part), true)
      .filter((file) => /\.[cm]?tsx?$/.test(file))
      .flatMap((file) => checkFile(unit, join(folder, part, file), part === "test")),
  );
  return [...declared.map((fault) => `${name}/package.json: ${fault}`), ...imported];
}

const root = resolve(process.argv[2] ?? fileURLToPath(new URL("../..", import.meta.url)));
const faults = ["packages", "apps"].flatMap((group) =>
  entriesOf(join(root, group), false).flatMap((name) => checkUnit(`${group}/${name}`)),
);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
