import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { Notice } from "../components/notice";
import { saveEdit, setWaitsForRun } from "../storage/drafts";
import type { Run } from "../study/changes";
import type { Draft } from "../study/draft";
import { QUICK_SECONDS, type Session, useSession } from "../study/session";
import { Editor } from "./editor";
import { StudyForm } from "./form/study-form";
import { Outcome } from "./outcome";
import { Status } from "./status";
import { StudyFiles } from "./study-files";
import { Toolbar } from "./toolbar";

const PANES = ["Results", "Form", "YAML"] as const;

interface WorkbenchProps {
  id: string;
  session: Session;
  original?: Draft;
  /** Called with the run that matches the draft, and with none while there is no such run. */
  onSolved?(run: Run | undefined): void;
}

export function Workbench({ id, session, original, onSolved }: WorkbenchProps): VNode {
  useSession(session);
  const { draft, work, latest, isSolved, isQuick } = session;
  const [pane, setPane] = useState<(typeof PANES)[number]>("Results");
  const [jumps, setJumps] = useState(0);
  const [otherVersion, setOtherVersion] = useState<string | undefined>(undefined);
  const fault = session.fault?.error.fault;

  useLayoutEffect(() => {
    if (work?.job !== "run") return;
    // Marked before the run ends: one that took the whole tab down must not do so again as the page reloads.
    const timer = setTimeout(() => setWaitsForRun(id, true), 1000 * QUICK_SECONDS);
    return (): void => clearTimeout(timer);
  }, [work]);
  useLayoutEffect(() => {
    if (isSolved || !isQuick) setWaitsForRun(id, !isQuick);
  }, [latest, isQuick]);
  useLayoutEffect(() => {
    onSolved?.(isSolved ? latest : undefined);
  }, [isSolved, latest]);
  useEffect(() => {
    const onKey = ({ key, ctrlKey, metaKey }: KeyboardEvent): unknown =>
      key === "Enter" && (ctrlKey || metaKey) && session.run();
    addEventListener("keydown", onKey);
    return (): void => removeEventListener("keydown", onKey);
  }, []);

  const edit = (change: Partial<Draft>, isTyped: boolean = false): void => {
    const before = session.draft;
    session.edit({ ...before, ...change }, isTyped);
    const copy = saveEdit(id, before, session.draft);
    if (copy) setOtherVersion(copy);
  };
  const showLine = (): void => {
    setPane("YAML");
    setJumps(jumps + 1);
  };
  return (
    <div class="workbench" data-pane={pane} aria-busy={work !== undefined}>
      <Toolbar session={session} original={original} onReplace={edit} />
      <div class="tabs pane-tabs">
        {PANES.map((name) => (
          <button key={name} type="button" aria-pressed={name === pane} onClick={() => setPane(name)}>
            {name}
          </button>
        ))}
      </div>
      <section class="pane form-pane" aria-label="Form" onPointerEnter={() => session.warmUp()}>
        <StudyForm session={session} faultyPath={fault?.path} onEdit={(text, isTyped) => edit({ text }, isTyped)} />
      </section>
      <section class="pane text-pane" aria-label="YAML and files">
        <Editor text={draft.text} fault={fault} jumps={jumps} onEdit={(text) => edit({ text }, true)} />
        <StudyFiles files={draft.files} onChange={(files) => edit({ files })} />
      </section>
      <div class="news stack">
        <Status session={session} />
        {otherVersion && (
          <Notice tone="warning">
            This study was also edited in another tab. That version is{" "}
            <a href={`#/study/${otherVersion}`}>kept as a copy</a>.
          </Notice>
        )}
        {fault && (
          <Notice tone="error">
            {fault.message}{" "}
            {fault.place && (
              <button type="button" class="link" onClick={showLine}>
                Show the line
              </button>
            )}
          </Notice>
        )}
      </div>
      <section class="pane results-pane" aria-label="Results">
        <Outcome session={session} onReplace={edit} />
      </section>
    </div>
  );
}
