import { type FieldPath, InputError, type Matrix, type MatrixLike } from "@ostwald/numerics";
import { requireMatrix, shapeOf, wrongShape } from "@ostwald/numerics/internal";
import type { LinearModel, LqrWeights, PodOptions, Weight } from "@ostwald/reduced-order";
import { TIME } from "../../quantity/dimension";
import { plainScope } from "../../quantity/scope";
import { type MatrixFile, readMatrixFile } from "../../read/matrix-file";
import { readData, type Source } from "../fit/data/source";
import type { MatrixSource, ModelReductionData } from "./schema";

export interface Inputs {
  readonly model?: LinearModel & { readonly A: Matrix };
  readonly snapshots?: { readonly matrix: Matrix; readonly options: PodOptions };
  readonly weights?: LqrWeights;
  readonly end?: number;
  /** Seconds, if a time was given with a unit. */
  readonly timeUnit?: string;
}

/** Refuses keys that the chosen method would ignore. */
function checkKeys(data: ModelReductionData): void {
  const { model, snapshots } = data;
  if (!model && !snapshots) throw new InputError("missing-value", "give a model, snapshots or both", ["model"]);
  const refuse = (keys: readonly (keyof ModelReductionData)[], reason: string): void => {
    const key = keys.find((name) => data[name] !== undefined);
    if (key) throw new InputError("invalid-value", reason, [key]);
  };
  if (!model) refuse(["time", "lqr"], "needs a model");
  if (snapshots) refuse(["tolerance"], "is for balanced truncation. With snapshots, give an order or a share.");
  else refuse(["share", "shareOf"], "needs snapshots. For balanced truncation, give an order or a tolerance.");
  if (data.order !== undefined) refuse(["share", "tolerance"], "cannot stand beside an order. Give one of them.");
}

export async function readInputs(data: ModelReductionData, source: Source): Promise<Inputs> {
  checkKeys(data);
  const read = (given: MatrixSource, path: FieldPath): Promise<MatrixFile> =>
    readData(source, given.file, path, [], (bytes) => readMatrixFile(bytes, given.file, given));
  const matrix = async (given: MatrixSource | number[][], path: FieldPath): Promise<Matrix> =>
    Array.isArray(given) ? requireMatrix(given, path) : (await read(given, path)).matrix;
  const optional = async (given: MatrixSource | number[][] | undefined, key: string): Promise<MatrixLike | undefined> =>
    given && matrix(given, ["model", key]);
  const weight = async (given: MatrixSource | number[][] | number, key: string): Promise<Weight> =>
    typeof given === "number" ? given : matrix(given, ["lqr", key]);
  const list = async (key: "weights" | "snapshotWeights"): Promise<ArrayLike<number> | undefined> => {
    const given = data.snapshots?.[key];
    if (!given || Array.isArray(given)) return given;
    const values = await matrix(given, ["snapshots", key]);
    if (values.rows === 1 || values.columns === 1) return values.data;
    throw wrongShape(["snapshots", key], "one row or one column", shapeOf(values));
  };

  const scope = plainScope();
  const times = [
    [data.model?.timeStep, ["model", "timeStep"]],
    [data.time?.end, ["time", "end"]],
  ] as const;
  const [timeStep, end] = times.map(([value, path]) => scope.optionalNumber(value, path, TIME));
  const timeUnit = times.some(([value, path]) => value !== undefined && scope.dimensionOf(value, path))
    ? "s"
    : undefined;
  const model = data.model && {
    A: await matrix(data.model.A, ["model", "A"]),
    B: await matrix(data.model.B, ["model", "B"]),
    C: await optional(data.model.C, "C"),
    D: await optional(data.model.D, "D"),
    timeStep,
  };
  if (model && timeUnit && timeStep === undefined)
    source.findings.notes.push("The rates in A and B were taken per second.");
  const weights = data.lqr && {
    outputWeight: await weight(data.lqr.outputWeight, "outputWeight"),
    R: await weight(data.lqr.R, "R"),
  };
  if (!data.snapshots) return { model, weights, end, timeUnit };

  const { matrix: table, hasTimes } = await read(data.snapshots, ["snapshots"]);
  const states = model?.A.rows;
  const layout =
    data.snapshots.layout ?? (hasTimes || (table.columns === states && table.rows !== states) ? "rows" : "columns");
  const turned = layout === "rows" ? table.transpose() : table;
  source.findings.notes.push(
    `${data.snapshots.file}: Took its ${turned.columns} ${layout} as snapshots of ${turned.rows} states.`,
  );
  if (model && model.A.rows === model.A.columns && turned.rows !== states) {
    throw wrongShape(
      ["snapshots", "file"],
      `snapshots of ${states} states, as model.A has`,
      `${turned.columns} ${layout} of ${turned.rows}. Check layout, skipRows and skipColumns.`,
    );
  }
  const { order: count, share, shareOf } = data;
  const options = {
    count,
    share,
    shareOf,
    centre: data.snapshots.centre,
    weights: await list("weights"),
    snapshotWeights: await list("snapshotWeights"),
  };
  return { model, snapshots: { matrix: turned, options }, weights, end, timeUnit };
}
