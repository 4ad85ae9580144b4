import { describe, expect, test, vi } from "vitest";
import { type Expression, parseExpression as parse } from "../src";
import {
  checkExpression,
  compileExpression,
  constantValue,
  erf,
  formatExpression,
  freeNames,
  polynomialTerms,
  substitute,
  switchingFunctions,
} from "../src/internal";
import { codeOf, errorOf, expectClose, seededRandom } from "./support";

const functions = { integral: 1 };
const x: Expression = { kind: "name", name: "x" };

function evaluate(tree, scope, compile = compileExpression) {
  const { inputs, bind } = compile(tree, ["x", "y"]);
  return bind(Float64Array.from(inputs, (input) => scope[formatExpression(input)]))(scope.x, scope.y);
}

/** The language's meaning, written out directly. */
function interpret(node, scope) {
  if (node.kind === "number") return node.value;
  if (node.kind === "name") return scope[node.name];
  if (node.kind === "negate") return -interpret(node.operand, scope);
  const args = (node.args ?? [node.left, node.right]).map((arg) => interpret(arg, scope));
  const [a, b, c] = args;
  if (node.name === "if") return Number.isNaN(a) ? NaN : a ? b : c;
  if (node.name) return ({ ln: Math.log, erf }[node.name] ?? Math[node.name])(...args);
  // JavaScript gives fractional powers of -Infinity a value, which the language does not promise.
  if (node.operator === "^" && a === -Infinity) scope.unspecified = true;
  if (node.operator === "^") return a ** b;
  if (args.some(Number.isNaN)) return NaN;
  const results = {
    "+": a + b,
    "-": a - b,
    "*": a * b,
    "/": a / b,
    "<": a < b,
    "<=": a <= b,
    ">": a > b,
    ">=": a >= b,
    "==": a === b,
    "!=": a !== b,
  };
  return Number(results[node.operator]);
}

function randomText(random, depth) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  if (depth === 0) return pick(["x", "y", "k", "x", "0.37", "pi"]);
  const part = () => randomText(random, Math.floor(random() * depth));
  return pick([
    () => `${part()} ${pick([..."+-*/"])} ${part()}`,
    () => `(${part()}) ${pick([..."+-*/"])} (${part()})`,
    () => `(${part()} ${pick(["<", "<=", ">", ">=", "==", "!="])} ${part()})`,
    () => `(${part()})^${pick(["2", "3", "-2", "0", "0.5", "2.5", "-1.5", "(1/3)", "(5/3)", "(-2/3)", "0.77", "y"])}`,
    () => `-${part()}`,
    () => `${pick(["abs", "sqrt", "exp", "ln", "log10", "tanh", "erf"])}(${part()})`,
    () => `${pick(["if", "min", "max"])}(${part()}, ${part()}, ${part()})`,
  ])();
}

describe("parseExpression", () => {
  test.each([
    ["-2^2", -4],
    ["2^3^2", 512],
    ["2^-1", 0.5],
    ["3 * 2^2", 12],
    ["8 / 4 / 2 - 1 - 1", -1],
    ["1 + 1 < 3", 1],
    ["2 × 3 · 1e−1 − .5 ≥ 0", 1],
    ["min(3, 2, 1) + max(1, 2)", 3],
    ["if(1, pi, ln(-1))", Math.PI],
  ])("reads %s", (text, value) => expect(constantValue(parse(text))).toBe(value));

  test.each([
    ["x ** 2", "expression-syntax", /column 3.*\^/],
    ["0 < x < 1", "expression-syntax", /column 7.*chain/],
    ["2 x", "expression-syntax", /column 3.*missing/],
    ["exp(x", "expression-syntax", /column 4 is not closed/],
    ["1,5", "expression-syntax", /decimal mark/],
    ["1e999", "expression-syntax", /1.8e308/],
    ["log(x)", "unknown-function", /ln.*log10/],
    ["constructor(x)", "unknown-function", /column 1/],
    ["1 + __proto__", "unknown-name", /column 5/],
    ["sigam", "unknown-name", /"sigma"/],
    ["min(x)", "wrong-argument-count", /2 or more/],
    ["integral(x, x)", "wrong-argument-count", /1 argument/],
    [" ", "invalid-value", /an expression/],
  ])("refuses %s", (text, code, message) => {
    const error = errorOf(() => parse(text, { names: ["x", "sigma"], functions, path: ["growth"] }));
    expect([error.code, error.path]).toEqual([code, ["growth"]]);
    expect(error.message).toMatch(message);
  });

  test("limits length and nesting, but takes a long flat sum", () => {
    for (const unit of ["(", "-", "x^", "abs("])
      expect(codeOf(() => parse(`${unit.repeat(4000)}x`))).toBe("expression-too-large");
    expect(codeOf(() => parse(`${"x+".repeat(10_000)}x`))).toBe("expression-too-large");
    expect(evaluate(structuredClone(parse(`x${"-x-y+x".repeat(3000)}`)), { x: 2, y: 1 })).toBe(-2998);
    expect(evaluate(parse(`x${"/x/y*x".repeat(41)}`), { x: 8, y: 2 })).toBe(2 ** -38);
  });

  test("turns scrambled text into a sound tree or a coded error", () => {
    const random = seededRandom(2);
    const noise = [..."()+-*/^,.<=!e1 x'\"`\\;$[²😀"];
    let trees = 0;
    for (let trial = 0; trial < 3000; trial++) {
      const letters = [...randomText(random, 4)];
      letters.splice(random() * letters.length, random() * 3, noise[Math.floor(random() * noise.length)]);
      let tree: Expression;
      try {
        tree = parse(letters.join(""));
      } catch (error) {
        expect(error.name).toBe("InputError");
        continue;
      }
      trees++;
      expect(parse(formatExpression(checkExpression(tree)))).toEqual(tree);
    }
    expect(trees).toBeGreaterThan(100);
  });
});

test("checkExpression refuses malformed and circular trees", () => {
  const loop = { kind: "negate", operand: {} };
  loop.operand = loop;
  const unordered = { kind: "table", argument: x, knots: [1, 0], values: [0, 0] };
  const operator = { kind: "binary", operator: ";", left: x, right: x };
  for (const tree of [null, { kind: "negate" }, { kind: "number", value: "1" }, operator, unordered, loop]) {
    expect(codeOf(() => checkExpression(tree))).toBe("invalid-value");
  }
  expect(codeOf(() => checkExpression(x, { names: ["y"] }))).toBe("unknown-name");
});

describe("compileExpression", () => {
  function compareWithInterpreter(compile) {
    const random = seededRandom(3);
    for (let trial = 0; trial < 1500; trial++) {
      const tree = parse(randomText(random, 5));
      const scope = { x: 2 * random(), y: 4 * random() - 2, k: random(), unspecified: false };
      const [actual, expected] = [evaluate(tree, scope, compile), interpret(tree, scope)];
      if (scope.unspecified) continue;
      if (Number.isFinite(expected)) expectClose(actual, expected, 1e-11, 1e-13);
      else expect(Math.abs(actual), formatExpression(tree)).toBe(Math.abs(expected));
    }
  }

  test("agrees with direct interpretation", () => compareWithInterpreter(compileExpression));

  test("agrees as well where generating code is forbidden", async () => {
    vi.resetModules();
    const fresh = await import("../src/expression/compile");
    const forbid = () => {
      throw new EvalError("forbidden");
    };
    vi.stubGlobal("Function", new Proxy(Function, { construct: forbid }));
    fresh.compileExpression(x, ["x"]);
    vi.unstubAllGlobals();
    // This copy will never generate code again, so no other test file may inherit it.
    vi.resetModules();
    compareWithInterpreter(fresh.compileExpression);
    const onPoints = fresh.compileOnPoints(parse("a - 2*b"), ["a", "b"], []).bind(new Float64Array(0));
    expect(onPoints(Float64Array.of(7, 3))).toBe(1);
  });

  test("lists inputs once, keeps calls opaque and rebinds the same function", () => {
    const tree = parse("k * x + integral(x^2) * k + integral(x^2) + constructor", { functions });
    const { inputs, bind } = compileExpression(tree, ["x"]);
    expect(inputs.map(formatExpression)).toEqual(["k", "integral(x^2)", "constructor"]);
    const bound = bind(Float64Array.of(0, 0, 0));
    expect(bind(Float64Array.of(2, 10, 100))).toBe(bound);
    expect(bound(3, 0)).toBe(136);
    expect([...freeNames(parse("k * integral(x)", { functions }), ["integral"])]).toEqual(["k"]);
  });

  test("reuses its code for other constants", () => {
    const first = compileExpression(parse("3.1 * x^1.23"), ["x"]).bind(new Float64Array(0));
    const construct = vi.fn(Reflect.construct);
    vi.stubGlobal("Function", new Proxy(Function, { construct }));
    const second = compileExpression(parse("4.7 * x^1.31"), ["x"]).bind(new Float64Array(0));
    vi.unstubAllGlobals();
    expect([first(1, 0), second(1, 0), construct.mock.calls.length]).toEqual([3.1, 4.7, 0]);
  });

  test("reads tables, with jumps", () => {
    const table: Expression = { kind: "table", argument: x, knots: [0, 2, 2, 4], values: [1, 3, 10, 20] };
    expect([-1, 1, 2, 3, 9, NaN].map((at) => evaluate(table, { x: at }))).toEqual([1, 2, 10, 15, 20, NaN]);
  });
});

test("a long chain of shared definitions neither explodes nor overflows", () => {
  const mean = parse("(x + abs(x)) / 2");
  let tree = x;
  for (let i = 0; i < 5000; i++) tree = substitute(mean, (node) => (node.kind === "name" ? tree : undefined));
  const renamed = substitute(checkExpression(tree), (node) => (node === x ? { kind: "name", name: "y" } : undefined));
  expect(evaluate(renamed, { y: 3 })).toBe(3);
  expect(switchingFunctions(tree)).toHaveLength(5000);
  expect(polynomialTerms(tree, ["x"])).toBeUndefined();
  expect(formatExpression(tree).length).toBeLessThan(1e6);
});

test("polynomialTerms expands what is a polynomial and nothing else", () => {
  const terms = (text) =>
    polynomialTerms(parse(text, { functions }), ["x", "y"])?.map(
      (term) => `${term.powers}: ${formatExpression(term.coefficient)}`,
    );
  expect(terms("(x - y)^(1 + 1) / k")).toEqual(["0,2: 1 / k", "1,1: -2 / k", "2,0: 1 / k"]);
  expect(terms("if(k > 0, x, integral(x))")).toEqual(["0,0: if(k > 0, 0, integral(x))", "1,0: if(k > 0, 1, 0)"]);
  expect(terms("x - x")).toEqual([]);
  for (const text of ["1 / x", "x^0.5", "x^k", "2^x", "x^13", "abs(x)", "if(x, 1, 2)", "x > 1"])
    expect(terms(text)).toBeUndefined();
});

test("switchingFunctions marks each jump and corner once", () => {
  const tree = parse("if(t > 5, abs(u), 1) + if(w, 1, t >= 5) + integral(max(x, 0, k))", { functions });
  expect(switchingFunctions(tree).map(formatExpression)).toEqual(["t - 5", "u", "w", "x", "max(x, 0) - k"]);
  const table: Expression = { kind: "table", argument: parse("2 * t"), knots: [1, 1, 3], values: [0, 1, 2] };
  expect(switchingFunctions(table).map(formatExpression)).toEqual(["2 * t - 1", "2 * t - 3"]);
  expect(switchingFunctions({ ...table, argument: x })).toEqual([]);
});
