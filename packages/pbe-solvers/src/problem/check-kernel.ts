import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { Instant } from "../run/instant";
import { typicalSize, type Unscheduled } from "./breakpoints";
import type { SizeFunction } from "./model";

/** Refuses kernels with which each method would give an answer of its own. */
export function checkKernel(model: Unscheduled): void {
  if (!model.aggregation?.dependsOnSize) return;
  const size = typicalSize(model);
  const now = new Instant(model);
  for (const t of [0, model.end / 2]) {
    now.earliest = t;
    const kernel = model.aggregation.unchecked(now);
    requireSymmetric(kernel, size);
    if (model.nucleation?.size === 0) requireSurvivors(kernel, size);
  }
}

function requireSymmetric(kernel: SizeFunction, size: number): void {
  for (const ratio of [0.13, 0.71, 1.37, 5.9]) {
    const [forward, backward] = [kernel(size, ratio * size), kernel(ratio * size, size)];
    if (!(Math.abs(forward - backward) > 1e-9 * Math.abs(forward)) || forward < 0 || backward < 0) continue;
    const detail =
      `the kernel must be symmetric in x and y, but gives ${show(forward)} at x = ${show(size)}, ` +
      `y = ${show(ratio * size)} and ${show(backward)} the other way round`;
    throw new InputError("asymmetric-kernel", detail, ["aggregation"]);
  }
}

/** Under a kernel that rises like 1/x, such as the Brownian one in lengths, no nucleus ever gets away from size zero. */
function requireSurvivors(kernel: SizeFunction, size: number): void {
  const [near, nearer] = [kernel(1e-9 * size, size), kernel(1e-12 * size, size)];
  if (!(near > 0 && nearer > 990 * near)) return;
  const detail =
    "nuclei of size zero would all be captured at once, as the kernel is infinite there. Give them a size.";
  throw new InputError("invalid-value", detail, ["nucleation", "size"]);
}
