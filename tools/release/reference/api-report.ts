// A library's public interface, as a page made from its built declarations.
import assert from "node:assert/strict";
import { basename, join, relative } from "node:path";
import ts from "typescript";
import { type Package, ROOT } from "../workspace";

const GROUPS: readonly [string, ts.SymbolFlags][] = [
  ["Functions", ts.SymbolFlags.Function],
  ["Classes", ts.SymbolFlags.Class],
  ["Constants", ts.SymbolFlags.Variable],
  ["Types", ts.SymbolFlags.All],
];

const printer = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed });

function statementsOf(symbol: ts.Symbol): ts.Node[] {
  return (symbol.declarations ?? []).map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node));
}

/** A private constructor stays, since it says that the class cannot be made with `new`. */
function isHidden(node: ts.Node): boolean {
  if (!ts.isClassElement(node) || ts.isConstructorDeclaration(node)) return false;
  return (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) !== 0;
}

function textOf(statement: ts.Node): string {
  const shown = ts.isClassDeclaration(statement)
    ? ts.factory.updateClassDeclaration(
        statement,
        statement.modifiers,
        statement.name,
        statement.typeParameters,
        statement.heritageClauses,
        statement.members.filter((member) => !isHidden(member)),
      )
    : statement;
  return (
    printer
      .printNode(ts.EmitHint.Unspecified, shown, statement.getSourceFile())
      .replace(/^declare /m, "")
      // The printer gives each member of a tuple a line.
      .replace(/\[\n([^[\]{}/]*)\]/g, (_, members: string) => `[${members.trim().replace(/\s+/g, " ")}]`)
      // The bundler of declarations numbers the names that two files share.
      .replace(/(?<=\w)\$\d+\b/g, "")
      .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2))
  );
}

function entryOf(name: string, symbol: ts.Symbol): string {
  return `### ${name}\n\n\`\`\`ts\n${statementsOf(symbol).map(textOf).join("\n")}\n\`\`\``;
}

function sorted(entries: Iterable<[ts.Symbol, string]>): [ts.Symbol, string][] {
  return [...entries].sort(([, a], [, b]) => a.localeCompare(b, "en"));
}

/** The page of each library, by its short name. */
export function apiReports(libraries: readonly Package[]): [string, string][] {
  const entryPoints = libraries.map(({ folder }) => join(folder, "dist/index.d.ts"));
  const program = ts.createProgram(entryPoints, { module: ts.ModuleKind.Node16, lib: ["lib.es2022.d.ts"], types: [] });
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exported = entryPoints.map((path) => {
    const file = program.getSourceFile(path);
    const module = file && checker.getSymbolAtLocation(file);
    assert(module, `${path} is missing or exports nothing. Run npm run build.`);
    return new Map(checker.getExportsOfModule(module).map((symbol) => [resolved(symbol), symbol.name]));
  });

  /** What the symbols mention, at any depth, that is Ostwald's but that no library exports. */
  function reachedFrom(symbols: Iterable<ts.Symbol>): Map<ts.Symbol, string> {
    const reached = new Map<ts.Symbol, string>();
    const isOurs = (node: ts.Node): boolean =>
      ts.isSourceFile(node.parent ?? node) && node.getSourceFile().fileName.startsWith(join(ROOT, "packages"));
    const visit = (node: ts.Node): void => {
      const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const symbol = found && resolved(found);
      if (symbol && !reached.has(symbol) && !exported.some((names) => names.has(symbol))) {
        const statements = statementsOf(symbol).filter(isOurs);
        if (statements.length > 0) reached.set(symbol, symbol.name.replace(/\$\d+$/, ""));
        statements.forEach(visit);
      }
      if (!isHidden(node)) ts.forEachChild(node, visit);
    };
    [...symbols].flatMap(statementsOf).forEach(visit);
    return reached;
  }

  return libraries.map(({ name, description, folder }, i) => {
    const groups = GROUPS.map(([title], group) => ({
      title,
      members: sorted(exported[i]).filter(([{ flags }]) => GROUPS.findIndex(([, kind]) => flags & kind) === group),
    })).filter(({ members }) => members.length > 0);
    const reached = sorted(reachedFrom(exported[i].keys()));
    const entries = (members: [ts.Symbol, string][]): string[] => members.map(([symbol, as]) => entryOf(as, symbol));
    const parts = [
      `# \`${name}\``,
      `${description}. Its [README](../../${relative(ROOT, folder)}/README.md) has examples.`,
      groups
        .map(({ title, members }) => `- **${title}:** ${members.map(([, as]) => `\`${as}\``).join(", ")}`)
        .join("\n"),
      ...groups.flatMap(({ title, members }) => [`## ${title}`, ...entries(members)]),
    ];
    if (reached.length > 0) {
      parts.push("## Types without an export", "The signatures above use these, but they cannot be imported by name.");
    }
    return [basename(name), [...parts, ...entries(reached)].join("\n\n")];
  });
}
