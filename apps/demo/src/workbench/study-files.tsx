import type { VNode } from "preact";
import { download } from "../components/download";
import { DropZone } from "../components/drop-zone";
import type { Files } from "../study/draft";

/** The files that a study may name. One of the same name replaces the old. */
export function StudyFiles({ files, onChange }: { files: Files; onChange(files: Files): void }): VNode {
  const remove = (name: string): void => onChange(new Map([...files].filter(([other]) => other !== name)));
  return (
    <section class="study-files">
      <h2>Files</h2>
      <ul>
        {[...files].map(([name, bytes]) => (
          <li key={name}>
            <code>{name}</code>
            <button
              type="button"
              class="button quiet"
              aria-label={`Download ${name}`}
              onClick={() => download(name, bytes)}
            >
              Download
            </button>
            <button type="button" class="button quiet" aria-label={`Remove ${name}`} onClick={() => remove(name)}>
              Remove
            </button>
          </li>
        ))}
      </ul>
      <DropZone
        takesPage
        label="Add files"
        hint="Drop them here, then name them in the study."
        onFiles={(added) => onChange(new Map([...files, ...added]))}
      />
    </section>
  );
}
