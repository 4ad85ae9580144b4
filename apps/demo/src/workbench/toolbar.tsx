import { zipSync } from "fflate";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { download, fileStem } from "../components/download";
import { Menu, type MenuItem } from "../components/menu";
import { messageOf, Notice } from "../components/notice";
import { resultDownloads } from "../results/downloads";
import { openAsStudy } from "../storage/drafts";
import { linkTo } from "../storage/link";
import { type Draft, encodeFiles, headerValue, sameDraft, titleOf } from "../study/draft";
import type { Session } from "../study/session";

interface ToolbarProps {
  session: Session;
  /** What the study was before the user's edits. */
  original?: Draft;
  onReplace(draft: Draft): void;
}

type Message = { draft: Draft } & ({ error: string } | { address: string; leftOut: string[]; isCopied: boolean });

function studyDownloads({ text, files }: Draft): MenuItem[] {
  const stem = fileStem(titleOf(text));
  const zipped = (): Uint8Array =>
    zipSync(Object.fromEntries([...files, ...encodeFiles({ [`${stem}.yaml`]: text })]), { level: 0 });
  return [
    {
      text: `${stem}.yaml`,
      hint: "The study, which the command line runs too",
      act: (): void => download(`${stem}.yaml`, text),
    },
    ...(files.size > 0
      ? [{ text: `${stem}.zip`, hint: "The study with its files", act: (): void => download(`${stem}.zip`, zipped()) }]
      : []),
  ];
}

/** The studies that a run has written, such as a fitted model. */
function nextStudies({ latest, isSolved }: Session): MenuItem[] {
  const made = Object.entries((isSolved && latest?.result.files) || {});
  return made
    .filter(([name]) => name.endsWith(".yaml"))
    .map(([name, text]) => ({
      text: `Open ${name}`,
      hint: /^# (.*)/.exec(text)?.[1],
      act: (): void =>
        openAsStudy({ text, files: encodeFiles(Object.fromEntries(made.filter(([other]) => other !== name))) }),
    }));
}

export function Toolbar({ session, original, onReplace }: ToolbarProps): VNode {
  const { draft, latest, work } = session;
  const [message, setMessage] = useState<Message | undefined>(undefined);
  const fail = (error: unknown): void => setMessage({ draft, error: messageOf(error) });
  const share = async (): Promise<void> => {
    const link = await linkTo(draft);
    // Only a secure page has a clipboard.
    const isCopied = await navigator.clipboard?.writeText(link.address).then(
      () => true,
      () => false,
    );
    setMessage({ draft, ...link, isCopied });
  };
  const more: MenuItem[] = [
    ...nextStudies(session),
    {
      text: "Save a copy",
      hint: "It is listed in the gallery, under Your studies",
      act: (): void => openAsStudy(draft, !session.isQuick),
    },
  ];
  if (original && !sameDraft(draft, original)) {
    more.push({
      text: "Discard my edits",
      act: (): unknown => confirm("Discard your edits to this study and its files?") && onReplace(original),
    });
  }
  const shown = message?.draft === draft ? message : undefined;
  return (
    <header class="toolbar">
      <div>
        <h1>{titleOf(draft.text)}</h1>
        <p class="hint">{headerValue(draft.text, "description")}</p>
      </div>
      <div class="row">
        <button
          type="button"
          class="button primary"
          title="Ctrl+Enter"
          onClick={() => session.run()}
          disabled={work !== undefined && !session.isQuick}
        >
          Run
        </button>
        <Menu
          text="Download"
          items={[
            ...studyDownloads(draft),
            ...(latest && session.isSolved ? resultDownloads(latest.result, fail) : []),
          ]}
        />
        <button type="button" class="button" onClick={() => share().catch(fail)}>
          Share
        </button>
        <Menu text="More" items={more} />
      </div>
      {shown && "error" in shown && <Notice tone="error">{shown.error}</Notice>}
      {shown && "address" in shown && (
        <Notice>
          <div class="row">
            {shown.isCopied ? "Copied. This link carries the study." : "Copy this link. It carries the study."}
            {shown.leftOut.length > 0 && (
              <strong>It does not carry your files: send {shown.leftOut.join(", ")} with it.</strong>
            )}
            <input
              type="text"
              readOnly
              aria-label="The link"
              value={shown.address}
              onFocus={(event) => event.currentTarget.select()}
            />
            <button type="button" class="button quiet" onClick={() => setMessage(undefined)}>
              Close
            </button>
          </div>
        </Notice>
      )}
    </header>
  );
}
