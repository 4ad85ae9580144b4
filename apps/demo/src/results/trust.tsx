import type { StudyResult } from "@ostwald/studies";
import type { VNode } from "preact";
import { Notice } from "../components/notice";
import { shortNumber } from "../components/plot/axis";

const MOST_WARNINGS = 50;

function estimateBadge({ summary: { errorEstimate }, study: { tolerance } }: StudyResult): VNode | undefined {
  if (errorEstimate === null) {
    return (
      <li class="warning">
        <strong>No error estimate</strong>: nothing says how accurate these numbers are
      </li>
    );
  }
  if (typeof errorEstimate !== "number") return undefined;
  const verdict = typeof tolerance !== "number" ? undefined : errorEstimate <= tolerance ? "within" : "above";
  return (
    <li
      class={verdict && { within: "good", above: "warning" }[verdict]}
      title="The relative error of the numerical solution, not of the model or its data."
    >
      <strong>Error estimate {shortNumber(errorEstimate, 2)}</strong>
      {verdict && `, ${verdict} the tolerance of ${shortNumber(Number(tolerance))}`}
    </li>
  );
}

/** How far a result can be trusted: its error estimate, its balance and its warnings. */
export function Trust({ result }: { result: StudyResult }): VNode {
  const {
    warnings,
    summary: { balanceError },
  } = result;
  return (
    <>
      <ul class="badges" aria-label="Accuracy">
        {estimateBadge(result)}
        {typeof balanceError === "number" && (
          <li title="The relative gap in the mass ledger.">Balance error {shortNumber(balanceError, 2)}</li>
        )}
        {warnings.length === 0 && <li>No warnings</li>}
      </ul>
      {warnings.length > 0 && (
        <Notice tone="warning">
          <strong>{warnings.length === 1 ? "Warning" : `${warnings.length} warnings`}</strong>
          <ul>
            {warnings.slice(0, MOST_WARNINGS).map((warning) => (
              <li key={warning}>{warning}</li>
            ))}
          </ul>
          {warnings.length > MOST_WARNINGS && "The rest are in the result's JSON file."}
        </Notice>
      )}
    </>
  );
}
