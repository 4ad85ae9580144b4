import type { Expression } from "@ostwald/numerics";
import { freeNames, substitute } from "@ostwald/numerics/internal";

/** Whether a formula is a function of the sizes alone times one without them, so that its table need only be scaled. */
export function isSeparable(formula: Expression, sizeNames: readonly string[]): boolean {
  const isIntegral = (node: Expression): boolean => node.kind === "call" && node.name === "integral";
  const factors = new Set([
    substitute(formula, (node) => (isIntegral(node) ? { kind: "name", name: "t" } : undefined)),
  ]);
  for (const factor of factors) {
    const names = freeNames(factor);
    const sizes = sizeNames.filter((name) => names.has(name)).length;
    if (sizes === 0 || sizes === names.size) continue;
    if (factor.kind !== "binary" || (factor.operator !== "*" && factor.operator !== "/")) return false;
    factors.add(factor.left).add(factor.right);
  }
  return true;
}
