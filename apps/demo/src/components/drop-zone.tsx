import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Files } from "../study/draft";
import { messageOf, Notice } from "./notice";

const MOST_MEGABYTES = 100;

interface DropZoneProps {
  /** Names the control that opens the file chooser. */
  label: string;
  hint: string;
  isSingle?: boolean;
  /** Takes a drop anywhere on the page. */
  takesPage?: boolean;
  onFiles(files: Files): void;
}

async function contentsOf(file: File): Promise<[string, Uint8Array]> {
  if (file.size > MOST_MEGABYTES * 1e6) throw new Error(`${file.name} is larger than ${MOST_MEGABYTES} MB.`);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} could not be read. Is it a folder?`);
  });
  return [file.name, new Uint8Array(buffer)];
}

export function DropZone({ label, hint, isSingle, takesPage, onFiles }: DropZoneProps): VNode {
  const zone = useRef<HTMLLabelElement>(null);
  const receiver = useRef(onFiles);
  const [isOver, setOver] = useState(false);
  const [error, setError] = useState("");
  receiver.current = onFiles;

  const take = async (list: FileList | null | undefined): Promise<void> => {
    if (!list?.length) return;
    try {
      if (isSingle && list.length > 1) throw new Error("Drop one file here, not several.");
      const files = new Map(await Promise.all([...list].map(contentsOf)));
      receiver.current(files);
      setError("");
    } catch (fault) {
      setError(messageOf(fault));
    }
  };
  useEffect(() => {
    const target = takesPage ? document.documentElement : (zone.current as HTMLElement);
    const listening = new AbortController();
    // It comes before the editor, which would paste the file's text.
    const options = { signal: listening.signal, capture: true };
    target.addEventListener("dragover", () => setOver(true), options);
    target.addEventListener("dragleave", () => setOver(false), options);
    target.addEventListener(
      "drop",
      (event) => {
        setOver(false);
        if (event.dataTransfer?.files.length) event.preventDefault();
        void take(event.dataTransfer?.files);
      },
      options,
    );
    return (): void => listening.abort();
  }, []);

  return (
    <>
      <label ref={zone} class={isOver ? "drop over" : "drop"}>
        <input
          type="file"
          class="unseen"
          aria-label={label}
          multiple={!isSingle}
          onChange={({ currentTarget: input }) =>
            take(input.files).then(() => {
              input.value = "";
            })
          }
        />
        <strong>{label}</strong>
        <span class="hint">{hint}</span>
      </label>
      {error && <Notice tone="error">{error}</Notice>}
    </>
  );
}
