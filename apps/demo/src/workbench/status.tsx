import type { VNode } from "preact";
import { shortNumber } from "../components/plot/axis";
import type { Session } from "../study/session";

function stateOf({ work, fault, draft, latest, isSolved, isQuick, wasCancelled }: Session): string {
  if (work) return work.job === "run" ? "Solving…" : "Comparing methods…";
  if (wasCancelled) return "Cancelled.";
  if (fault?.draft === draft && !isSolved) return "Not solved.";
  if (!latest) return "Not solved yet. Press Run.";
  if (!isSolved) return isQuick ? "Edited…" : "Edited since this run. Press Run.";
  const { seconds } = latest.result;
  const time = seconds < 1 ? `${Math.ceil(1000 * seconds)} ms` : `${shortNumber(seconds, 2)} s`;
  return `Solved in ${time}.${isQuick ? " It follows your edits." : ""}`;
}

/** What the solver is doing, with a way to stop it. */
export function Status({ session }: { session: Session }): VNode {
  const { work } = session;
  return (
    <div class="status">
      <p role="status">{stateOf(session)}</p>
      {work && (
        <div class="working">
          {work.progress === undefined ? (
            <progress key="unknown" aria-label="Progress" />
          ) : (
            <progress aria-label="Progress" value={work.progress} />
          )}
          {work.progress !== undefined && <span>{Math.floor(100 * work.progress)}%</span>}
          <button type="button" class="button" onClick={() => session.cancel()}>
            Cancel
          </button>
        </div>
      )}
    </div>
  );
}
