import { simulateShape } from "@ostwald/crystallizer";
import { serve } from "../running/serve";

export interface ShapeRequest {
  readonly setPoint: number;
  /** The batch is reported at its start and after each. */
  readonly intervals: number;
}

export interface ShapeBatchRun {
  readonly setPoint: number;
  readonly hours: number[];
  /** In degrees Celsius. */
  readonly contents: number[];
  readonly jacket: number[];
  /** In mg/mL. */
  readonly concentration: number[];
  readonly aspect: number[];
  /** Between opposite (110) faces and between opposite (101) faces, in µm. */
  readonly sizes: number[][];
  readonly warnings: string[];
}

const END = 4 * 3600;

function solve({ setPoint, intervals }: ShapeRequest): ShapeBatchRun {
  const outputs = Array.from({ length: intervals + 1 }, (_, i) => (END * i) / intervals);
  const { history, warnings } = simulateShape({
    material: "lysozyme-dilute",
    vessel: { volume: 1e-3, concentration: 7.8, temperature: 288.15, jacketTimeConstant: 173 },
    // Enough of them to deplete the solution, so that no one temperature holds the shape.
    seeds: { count: 2e7, sizes: [2e-6, 2e-6] },
    controller: { name: "mpc", aspectRatio: setPoint },
    time: { end: END, sample: 10, outputs },
  });
  // A seeded batch has its means from the start.
  return {
    setPoint,
    hours: history.map(({ t }) => t / 3600),
    contents: history.map(({ T }) => T - 273.15),
    jacket: history.map(({ jacket }) => jacket - 273.15),
    concentration: history.map(({ c }) => c),
    aspect: history.map(({ meanAspect }) => meanAspect as number),
    sizes: history.map(({ meanSizes }) => (meanSizes as number[]).map((size) => size * 1e6)),
    warnings: warnings.map(({ message }) => message),
  };
}

serve(solve);
