import { type FieldPath, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireBetween,
  requireBound,
  requireFinite,
  requireFunction,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
  suggest,
} from "@ostwald/numerics/internal";
import { checkModel, type Dynamics } from "../model/dynamics";
import type { Quantity, Reference, StateFunction } from "../model/types";
import type { Constraint, ControlProblem, InputSettings, Tracking } from "./types";

/** A quantity less its reference, as a step of the model gives it. */
export interface Signal {
  /** Its place among the states and inputs, or −1 for a function. */
  readonly index: number;
  readonly function: StateFunction | undefined;
  readonly reference: Reference;
  readonly at: "end" | "start" | "terminal";
}

export interface Limit {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  /** `Infinity` if it is hard. */
  readonly penalty: number;
}

/** It bounds move − `rate` × step length, which is linear even where the length is free. */
export interface MoveLimit extends Limit {
  readonly input: number;
  readonly rate: number | undefined;
}

export interface InputSetup {
  readonly lower: number;
  readonly upper: number;
  readonly moveWeight: number;
  readonly scale: number | undefined;
}

/** A control problem, checked and complete. */
export interface Setup extends Pick<ControlProblem, "stageCost" | "runningCost" | "terminalCost"> {
  readonly dynamics: Dynamics;
  readonly inputs: readonly InputSetup[];
  readonly moves: readonly MoveLimit[];
  readonly tracks: readonly (Signal & { readonly weight: number; readonly terminalWeight: number })[];
  /** Those that hold at every step, then the terminal ones. */
  readonly limits: readonly (Signal & Limit)[];
  readonly pathCount: number;
  readonly blocks: readonly number[] | undefined;
}

const COSTS = ["stageCost", "runningCost", "terminalCost"] as const;
const KEYS = ["model", "inputs", "track", "constraints", "blocks", "guess", ...COSTS];
const INPUT_KEYS = ["lower", "upper", "maxMove", "minRate", "maxRate", "movePenalty", "moveWeight", "scale"];

export function checkProblem(problem: ControlProblem, furtherKeys: readonly string[]): Setup {
  requireKnownKeys(problem, [], [...KEYS, ...furtherKeys]);
  const dynamics = checkModel(problem.model, "model");
  const names = dynamics.names.slice(dynamics.size);
  if (names.length === 0) throw invalidValue(["model", "inputs"], "at least one name", 0);
  const { stageCost, runningCost, terminalCost } = problem;
  for (const key of COSTS) if (problem[key] !== undefined) requireFunction(problem[key], [key]);
  if (runningCost && dynamics.discrete)
    throw new InputError("invalid-value", "needs a model with rates. Use stageCost", ["runningCost"]);
  requireKnownKeys(problem.inputs ?? {}, ["inputs"], names);
  const settings = names.map((name) => problem.inputs?.[name] ?? {});
  const inputs = settings.map((entry, j) => checkInput(entry, ["inputs", names[j]]));
  const tracks = listOf(problem.track, "track").map((entry, i) => checkTracking(entry, ["track", i], dynamics));
  const limits = listOf(problem.constraints, "constraints").flatMap((entry, i) => checkConstraint(entry, i, dynamics));
  if (tracks.length + limits.length === 0 && COSTS.every((key) => !problem[key]))
    throw new InputError("invalid-value", `nothing is asked for. Give track, constraints, ${COSTS.join(" or ")}`, [
      "track",
    ]);
  const path = limits.filter(({ at }) => at !== "terminal");
  const blocks = listOf(problem.blocks, "blocks").map((size, i) => requireInteger(size, ["blocks", i], 1, 1e6));
  if (problem.blocks?.length === 0) throw invalidValue(["blocks"], "at least one block", 0);
  return {
    dynamics,
    inputs,
    moves: settings.flatMap((entry, j) => checkMoves(entry, names[j], j)),
    tracks,
    limits: [...path, ...limits.filter(({ at }) => at === "terminal")],
    pathCount: path.length,
    blocks: problem.blocks && blocks,
    stageCost,
    runningCost,
    terminalCost,
  };
}

function listOf<Entry>(list: readonly Entry[] | undefined, key: string): readonly Entry[] {
  if (list === undefined || Array.isArray(list)) return list ?? [];
  throw invalidValue([key], "a list", list);
}

export function checkRange(range: { lower?: number; upper?: number }, path: FieldPath): [number, number] {
  const lower = requireBound(range.lower, [...path, "lower"], -Infinity);
  const upper = requireBound(range.upper, [...path, "upper"], Infinity);
  if (upper < lower) throw invalidValue([...path, "upper"], `at least the lower bound, ${show(lower)}`, upper);
  return [lower, upper];
}

export function checkReference(reference: Reference, path: FieldPath): Reference {
  if (typeof reference === "function" || Number.isFinite(reference)) return reference;
  throw invalidValue(path, "a finite number or a function of time", reference);
}

function checkInput(settings: InputSettings, path: FieldPath): InputSetup {
  requireKnownKeys(settings, path, INPUT_KEYS);
  const [lower, upper] = checkRange(settings, path);
  const moveWeight = requireNonNegative(settings.moveWeight ?? 0, [...path, "moveWeight"]);
  const scale = settings.scale === undefined ? undefined : requirePositive(settings.scale, [...path, "scale"]);
  return { lower, upper, moveWeight, scale };
}

function checkPenalty(penalty: number | undefined, path: FieldPath): number {
  return penalty === undefined || penalty === Infinity ? Infinity : requirePositive(penalty, path);
}

function checkMoves(settings: InputSettings, name: string, input: number): MoveLimit[] {
  const path = ["inputs", name];
  const penalty = checkPenalty(settings.movePenalty, [...path, "movePenalty"]);
  const most = requireBetween(settings.maxMove ?? Infinity, [...path, "maxMove"], 0, Infinity);
  const fall = requireBetween(settings.minRate ?? -Infinity, [...path, "minRate"], -Infinity, 0);
  const rise = requireBetween(settings.maxRate ?? Infinity, [...path, "maxRate"], 0, Infinity);
  const moves: MoveLimit[] = [];
  const add = (kind: string, lower: number, upper: number, rate?: number): void => {
    moves.push({ name: `${kind} of ${name}`, lower, upper, penalty, input, rate });
  };
  if (most < Infinity) add("move", -most, most);
  if (fall > -Infinity) add("rate", 0, Infinity, fall);
  if (rise < Infinity) add("rate", -Infinity, 0, rise);
  if (moves.length === 0 && penalty < Infinity)
    throw new InputError("invalid-value", "has nothing to soften. Give maxMove, minRate or maxRate", [
      ...path,
      "movePenalty",
    ]);
  return moves;
}

function checkQuantity(of: Quantity, path: FieldPath, { names }: Dynamics): Pick<Signal, "index" | "function"> {
  if (typeof of === "function") return { index: -1, function: of };
  if (typeof of !== "string") throw invalidValue(path, "the name of a state or an input, or a function", of);
  if (names.includes(of)) return { index: names.indexOf(of), function: undefined };
  throw new InputError("invalid-value", `no state or input is named ${show(of)}. ${suggest(of, names)}`, path);
}

function checkTracking(tracking: Tracking, path: FieldPath, dynamics: Dynamics): Setup["tracks"][number] {
  requireKnownKeys(tracking, path, ["of", "reference", "weight", "terminalWeight"]);
  return {
    ...checkQuantity(tracking.of, [...path, "of"], dynamics),
    reference: checkReference(tracking.reference, [...path, "reference"]),
    at: "end",
    weight: requireNonNegative(tracking.weight ?? 1, [...path, "weight"]),
    terminalWeight: requireNonNegative(tracking.terminalWeight ?? 0, [...path, "terminalWeight"]),
  };
}

function checkConstraint(constraint: Constraint, place: number, dynamics: Dynamics): (Signal & Limit)[] {
  const path = ["constraints", place];
  requireKnownKeys(constraint, path, ["of", "name", "lower", "upper", "equals", "at", "penalty"]);
  const { of, equals, name = typeof of === "string" ? of : `constraints[${place}]` } = constraint;
  if (typeof name !== "string") throw invalidValue([...path, "name"], "a text", name);
  const quantity = checkQuantity(of, [...path, "of"], dynamics);
  if ((equals === undefined) === (constraint.lower === undefined && constraint.upper === undefined))
    throw new InputError("invalid-value", "give either equals, or one or both of lower and upper", path);
  if (equals !== undefined) requireFinite(equals, [...path, "equals"]);
  const [lower, upper] = equals === undefined ? checkRange(constraint, path) : [equals, equals];
  const penalty = checkPenalty(constraint.penalty, [...path, "penalty"]);
  const at = requireOneOf(constraint.at ?? "end", [...path, "at"], ["end", "start", "both", "terminal"]);
  if (at === "start" && quantity.index >= 0 && quantity.index < dynamics.size)
    throw invalidValue(
      [...path, "at"],
      "end or terminal, since no input can change a state at the start of a step",
      at,
    );
  // Only a function of both state and input can differ between the end of one step and the start of the next.
  const times = at !== "both" ? [at] : quantity.index < 0 ? (["start", "end"] as const) : (["end"] as const);
  return times.map((time) => ({ ...quantity, reference: 0, at: time, name, lower, upper, penalty }));
}

export function checkFlag(value: unknown, key: string): boolean {
  if (typeof value === "boolean") return value;
  throw invalidValue([key], "true or false", value);
}
