import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Solution } from "@ostwald/pbe-solvers";

type Quality = Pick<Solution, "errorEstimate" | "balanceError" | "warnings" | "cost">;

/** The last stage, with the errors, warnings and cost of them all. */
export function joined<Stage extends Quality>(
  stages: Stage[],
  tolerance: number | undefined,
): Stage & { stages: Stage[] } {
  const last = stages[stages.length - 1];
  const most = (read: (stage: Stage) => number): number => Math.max(...stages.map(read));
  const sum = (read: (stage: Stage) => number): number => stages.reduce((all, stage) => all + read(stage), 0);
  const errorEstimate = last.errorEstimate === null ? null : most((stage) => stage.errorEstimate ?? 0);
  const warnings: Warning[] = stages.flatMap((stage, i) =>
    stage.warnings
      .filter(({ code }) => code !== "tolerance-not-met")
      .map(({ code, message }) => ({ code, message: `Stage ${i + 1}: ${message}` })),
  );
  if (errorEstimate !== null && tolerance !== undefined && errorEstimate > tolerance) {
    const message = `The tolerance ${show(tolerance)} was out of reach. The estimated error is ${errorEstimate.toPrecision(2)}.`;
    warnings.push({ code: "tolerance-not-met", message });
  }
  const cost = {
    steps: sum((stage) => stage.cost.steps),
    evaluations: sum((stage) => stage.cost.evaluations),
    cells: most((stage) => stage.cost.cells),
  };
  return { ...last, errorEstimate, balanceError: most((stage) => stage.balanceError), warnings, cost, stages };
}
