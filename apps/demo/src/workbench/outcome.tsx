import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Menu } from "../components/menu";
import { messageOf, Notice } from "../components/notice";
import { resultDownloads } from "../results/downloads";
import { ResultView } from "../results/result-view";
import { changes, type Run } from "../study/changes";
import { type Draft, sameDraft } from "../study/draft";
import type { Session } from "../study/session";

const MOST_CHANGES = 3;

interface OutcomeProps {
  session: Session;
  onReplace(draft: Draft): void;
}

function differences(run: Run, latest: Run): string {
  const all = [...changes(run, latest)].map(([key, value]) => `${key}: ${value}`);
  const rest = all.length > MOST_CHANGES ? [`and ${all.length - MOST_CHANGES} more`] : [];
  return [...all.slice(0, MOST_CHANGES), ...rest].join("; ") || "the same as now";
}

function EarlierRuns({ session, latest, onReplace }: OutcomeProps & { latest: Run }): VNode {
  return (
    <ul class="runs" aria-label="Earlier runs">
      {session.earlier.map((run) => (
        <li key={run.number}>
          <span>
            <strong>Run {run.number}</strong> {differences(run, latest)}
          </span>
          <button
            type="button"
            class="button quiet"
            aria-label={`Go back to run ${run.number}`}
            onClick={() => {
              if (!session.isSolved && !confirm("Discard the edits that you made since the last run?")) return;
              session.keep();
              onReplace(run.draft);
            }}
          >
            Go back
          </button>
          <button
            type="button"
            class="button quiet"
            aria-label={`Remove run ${run.number}`}
            onClick={() => session.forget(run)}
          >
            Remove
          </button>
        </li>
      ))}
      <li>
        <span>
          <strong>Run {latest.number}</strong> is drawn in full, the others dashed
        </span>
        <button type="button" class="button quiet" disabled={session.isKept} onClick={() => session.keep()}>
          {session.isKept ? "Kept" : "Keep this run"}
        </button>
      </li>
    </ul>
  );
}

function Methods({ session }: { session: Session }): VNode {
  const { comparison, draft, work } = session;
  const [error, setError] = useState("");
  const isCurrent = sameDraft(draft, comparison?.draft);
  return (
    <div class="stack">
      <p class="hint">
        Every method solves this study, and is measured against a much tighter solution. Each gets ten seconds at most.
      </p>
      <div class="row">
        <button type="button" class="button" disabled={work !== undefined} onClick={() => session.compare()}>
          Compare methods
        </button>
        {comparison && (
          <Menu
            text="Download the comparison"
            items={resultDownloads(comparison.result, (fault) => setError(messageOf(fault)))}
          />
        )}
        {comparison && !isCurrent && <p>The study was edited since.</p>}
      </div>
      {error && <Notice tone="error">{error}</Notice>}
      {comparison && (
        <div class={isCurrent ? "" : "stale"}>
          <ResultView result={comparison.result} />
        </div>
      )}
    </div>
  );
}

/** The latest result over the earlier ones, or the methods side by side. */
export function Outcome({ session, onReplace }: OutcomeProps): VNode {
  const { latest, earlier, fault, isSolved, isQuick, isKept, work } = session;
  const [showsMethods, setShowsMethods] = useState(false);
  const partial = fault?.error.fault.partial;
  const study = latest?.result.study;
  const hasMethods = study?.method !== undefined && typeof study.time === "object" && !Array.isArray(study.coordinate);
  // Progress and typing redraw the workbench many times a second, and must not redraw the tables.
  const view = useMemo(
    () =>
      partial ? (
        <ResultView result={partial} />
      ) : (
        latest && (
          <ResultView result={latest.result} earlier={earlier}>
            {earlier.length > 0 && <EarlierRuns session={session} latest={latest} onReplace={onReplace} />}
          </ResultView>
        )
      ),
    [partial, latest, earlier, isKept],
  );
  const isStale = !isSolved && !partial && (!isQuick || fault !== undefined);
  return (
    <>
      {hasMethods && (
        <div class="tabs">
          <button type="button" aria-pressed={!showsMethods} onClick={() => setShowsMethods(false)}>
            Solution
          </button>
          <button type="button" aria-pressed={showsMethods} onClick={() => setShowsMethods(true)}>
            Methods
          </button>
        </div>
      )}
      {hasMethods && showsMethods ? <Methods session={session} /> : <div class={isStale ? "stale" : ""}>{view}</div>}
      {!view && !fault && (
        <p class="waiting">{work ? "The results will appear here." : "Press Run to solve this study."}</p>
      )}
    </>
  );
}
