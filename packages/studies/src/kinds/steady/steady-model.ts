import { ComputationError, InputError, OstwaldError, type RunControl } from "@ostwald/numerics";
import { partOfRun, show, suggest } from "@ostwald/numerics/internal";
import type { ParameterRange, SteadyOptions } from "@ostwald/pbe-solvers";
import type { z } from "zod";
import { withPath } from "../../document/place";
import type { Run } from "../../population/run-keys";
import { PURE, siUnit } from "../../quantity/dimension";
import type { Definitions, Scope } from "../../quantity/scope";
import type { StudyData } from "../kind";
import type { ModelKind } from "../model";
import { type AnyBranch, type AnyState, describeSteady, STEADY_NAMES, type Steady, type Terms } from "./findings";
import { type SteadyKeys, steadyKeys } from "./schema";

type Solvable = Pick<Run, "method" | "options"> & { readonly scope: Scope };

/** How a kind that runs in time finds its steady states. */
export interface SteadySolvers<Built> {
  solve(built: Built, control: RunControl): AnyState;
  follow(built: Built, builtAt: (value: number) => Built, range: ParameterRange, control: RunControl): AnyBranch;
  terms(built: Built): Pick<Terms, "coordinate" | "unitOf" | "addOwn">;
}

interface BuiltSteady<Built> {
  readonly stated: Built;
  readonly continuation?: {
    readonly parameter: NonNullable<Terms["parameter"]>;
    readonly range: ParameterRange;
    builtAt(value: number): Built;
  };
}

/** The share of the work that the stated parameters take beside a branch. */
const STATED_SHARE = 0.1;

/** A branch has no distribution to ask for. */
export function forBranch({ tolerance, verify }: SteadyOptions): SteadyOptions {
  return { tolerance, verify };
}

function rangeOf(
  { parameter: name, from, to, points }: NonNullable<SteadyKeys["continuation"]>,
  { parameters = {} }: Definitions,
  scope: Scope,
): Omit<NonNullable<BuiltSteady<unknown>["continuation"]>, "builtAt"> {
  const at = (key: string): string[] => ["continuation", key];
  if (!Object.hasOwn(parameters, name)) {
    const detail = `${show(name)} is not among the study's parameters. ${suggest(name, Object.keys(parameters))}`;
    throw new InputError("unknown-name", detail, at("parameter"));
  }
  const dimension = scope.dimensionOf(name, at("parameter")) ?? scope.dimensionOf(to, at("to"));
  // A parameter's dimension says nothing of the units of the results.
  const end = (value: string | number, key: string): number => {
    const given = scope.dimensionOf(value, at(key));
    return scope.number(
      value,
      at(key),
      given && dimension && siUnit(given) !== siUnit(dimension) ? dimension : undefined,
    );
  };
  return {
    parameter: { name, unit: dimension && siUnit(dimension) },
    range: { from: end(from, "from"), to: end(to, "to"), points: scope.number(points, at("points"), PURE) },
  };
}

function requireFreeNames({ states, continuation }: StudyData & SteadyKeys): void {
  const state = Object.keys(states ?? {}).find((name) => STEADY_NAMES.includes(name));
  const name = state ?? continuation?.parameter ?? "";
  if (!STEADY_NAMES.includes(name)) return;
  const detail = `the name ${show(name)} already has a meaning in a steady result. Choose another.`;
  throw new InputError("reserved-name", detail, [state ? "states" : "parameters", name]);
}

/** Gives the failure of a computation in place of its result. */
function attempt<Result>(action: () => Result): Result | ComputationError {
  try {
    return action();
  } catch (error) {
    if (error instanceof ComputationError) return error;
    throw error instanceof OstwaldError && error.path[0] === "range"
      ? withPath(error, ["continuation", ...error.path.slice(1)])
      : error;
  }
}

/** A kind with `time: steady` and `continuation` in place of its run in time. */
export function steadyModel<Data extends StudyData & Definitions, Built extends Solvable, Solved>(
  kind: ModelKind<Data, Built, Solved>,
  solvers: SteadySolvers<Built>,
): ModelKind<StudyData & SteadyKeys, BuiltSteady<Built>, Steady> {
  const inTime = (data: StudyData): Data => ({ ...data, time: { end: 1, outputs: [1] } }) as unknown as Data;
  const describe: ModelKind<never, BuiltSteady<Built>, Steady>["describe"] = (
    { stated, continuation },
    found,
    findings,
  ) => {
    const { units, warnings } = stated.scope;
    findings.warnings.push(...warnings);
    describeSteady(findings, found, { ...solvers.terms(stated), units, parameter: continuation?.parameter });
  };
  return {
    schema: (kind.schema as unknown as z.ZodObject).extend(steadyKeys) as unknown as z.ZodType<StudyData & SteadyKeys>,
    distributions: (data) => kind.distributions(inTime(data)),
    build(data, files, parameters): BuiltSteady<Built> {
      requireFreeNames(data);
      const timed = inTime(data);
      const stated = kind.build(timed, files, parameters);
      if (!data.continuation) return { stated };
      const { parameter, range } = rangeOf(data.continuation, timed, stated.scope);
      const builtAt = (value: number): Built => kind.build(timed, files, { ...parameters, [parameter.name]: value });
      return { stated, continuation: { parameter, range, builtAt } };
    },
    solve({ stated, continuation }, control): Steady {
      if (!continuation) return { state: solvers.solve(stated, control) };
      const { builtAt, range } = continuation;
      const state = attempt(() => solvers.solve(stated, partOfRun(control, 0, STATED_SHARE)));
      const branch = attempt(() => solvers.follow(stated, builtAt, range, partOfRun(control, STATED_SHARE, 1)));
      const found: Steady = {
        state: state instanceof ComputationError ? undefined : state,
        branch: branch instanceof ComputationError ? undefined : branch,
      };
      const failure =
        state instanceof ComputationError
          ? state
          : branch instanceof ComputationError
            ? new ComputationError(branch.code, `at ${show(range.from)}, ${branch.message}`, ["continuation", "from"])
            : branch.failure && withPath(branch.failure, ["continuation"]);
      if (!failure) return found;
      throw found.state || found.branch ? Object.assign(failure, { partial: found }) : failure;
    },
    describe,
    describePartial: (built, partial, findings) => describe(built, partial as Steady, findings),
  };
}
