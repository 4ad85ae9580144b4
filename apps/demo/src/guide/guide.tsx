import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Notice } from "../components/notice";
import { useAsync } from "../components/use-async";
import type { ViewProps } from "../route";
import type { Run } from "../study/changes";
import { openSession } from "../workbench/sessions";
import { Workbench } from "../workbench/workbench";
import { DataStep } from "./data-step";
import { type Inputs, loadInputs, SYNTHETIC, saveInputs } from "./inputs";
import { draftId, feedFit, feedFrom, furthestStep, STAND_IN_SOLUBILITY, STEPS, startOver } from "./steps";

/** `open` is the last step that may be gone to. */
function StepBar({ step, open }: { step: number; open: number }): VNode {
  const next = STEPS[step + 1];
  return (
    <nav class="steps" aria-label="Steps">
      <ol>
        {STEPS.map(({ name, title }, i) => (
          <li key={name}>
            <a href={i <= open ? `#/guide/${name}` : undefined} aria-current={i === step ? "step" : undefined}>
              <b>{i + 1}</b> <span>{title}</span>
            </a>
          </li>
        ))}
      </ol>
      {next && (
        <button
          type="button"
          class="button primary"
          disabled={open <= step}
          onClick={() => location.assign(`#/guide/${next.name}`)}
        >
          Next: {next.title.toLowerCase()}
        </button>
      )}
    </nav>
  );
}

function FirstStep({ stored }: { stored: Inputs }): VNode {
  const [inputs, setInputs] = useState(stored);
  const [restarts, setRestarts] = useState(0);
  const { time, c, d43 } = inputs.runs.columns;
  const open = useAsync(async () => (time && (c || d43) ? feedFit(inputs).then(furthestStep) : 0), [inputs, restarts]);
  const change = (changed: Inputs): void => {
    saveInputs(changed);
    setInputs(changed);
  };
  const restart = (): void => {
    if (!confirm("Discard your files and edits in all four steps?")) return;
    startOver();
    change(SYNTHETIC);
    setRestarts(restarts + 1);
  };
  return (
    <>
      <StepBar step={0} open={open.value ?? 0} />
      <DataStep key={restarts} inputs={inputs} onChange={change} onStartOver={restart} />
    </>
  );
}

function StudyStep({ step, isOwnData }: { step: number; isOwnData: boolean }): VNode {
  const session = useAsync(() => openSession(draftId(step)), []).value;
  const [run, setRun] = useState<Run | undefined>(undefined);
  const open = useAsync(async () => (run && (await feedFrom(step, run.result)) ? furthestStep() : step), [run]);
  const hasStandIns = step === 1 && isOwnData && session?.draft.text.includes(STAND_IN_SOLUBILITY);
  return (
    <div class="guided">
      <StepBar step={step} open={open.value ?? step} />
      {hasStandIns && (
        <Notice tone="warning">
          The runs are yours, but the model's properties are still stand-ins. Put in your own volume, density and
          solubility, and the initial concentration, seed mass and temperature unless the table gives them.
        </Notice>
      )}
      {session && <Workbench id={draftId(step)} session={session} onSolved={setRun} />}
    </div>
  );
}

export default function Guide({ rest }: ViewProps): VNode | null {
  const step = Math.min(
    Math.max(
      STEPS.findIndex(({ name }) => name === rest),
      0,
    ),
    furthestStep(),
  );
  const inputs = useAsync(loadInputs, [step]).value;
  if (!inputs) return null;
  if (step === 0) return <FirstStep stored={inputs} />;
  return <StudyStep key={step} step={step} isOwnData={inputs.runs.file !== SYNTHETIC.runs.file} />;
}
