import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Snapshot } from "../../solution";

/** What a closure has visibly got wrong. */
export function closureWarnings(name: string, snapshots: readonly Snapshot[], massPower: number): Warning[] {
  const warnings: Warning[] = [];
  const { moments, ledger } = snapshots[snapshots.length - 1];
  const supplied = snapshots[0].moments[massPower] + ledger.nucleated + ledger.fed;
  const gap = Math.abs(supplied + ledger.grown - ledger.removed - moments[massPower]);
  const share = gap / Math.max(supplied + Math.abs(ledger.grown), moments[massPower]);
  if (share > 1e-6) {
    const message =
      `the mass balance is off by ${show(share)}. ${name} conserves mass only with two nodes or more, and without a ` +
      "transformation.";
    warnings.push({ code: "mass-not-conserved", message });
  }
  const most = snapshots.reduce((peak, snapshot) => Math.max(peak, snapshot.moments[0]), 0);
  const fault = snapshots.find(({ moments: m }) => m[0] > 1e-20 * most && !isLogConvex(m));
  if (fault) {
    const message = `no distribution has the moments that ${name} gives at t = ${show(fault.t)}. Check the result with auto.`;
    warnings.push({ code: "unrealizable-moments", message });
  }
  return warnings;
}

export function fewerNodes(asked: number, used: number): Warning[] {
  const message = `the moments given determine only ${used} of the ${asked} nodes asked for, so no more were used.`;
  return used < asked ? [{ code: "fewer-nodes", message }] : [];
}

/** Whether m0 to m3 are so, to within a hundredth, as those of every distribution are. */
function isLogConvex(m: Float64Array): boolean {
  return !(m[1] / m[0] > (1.01 * m[2]) / m[1] || m[2] / m[1] > (1.01 * m[3]) / m[2]);
}
