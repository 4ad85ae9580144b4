import type { FieldPath } from "@ostwald/numerics";
import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { isMap, parseDocument, type YAMLMap } from "yaml";
import { messageOf, Notice } from "../../components/notice";
import { useAsync } from "../../components/use-async";
import { assistant } from "../../compute/engine";
import type { Schema } from "../../compute/form-schema";
import type { Session } from "../../study/session";
import { withTyped, withValues } from "../edit-text";
import { Keys } from "./fields";
import { Actions, type FormActions, pathName } from "./value-input";

const LONGEST_TEXT = 50_000;

interface StudyFormProps {
  session: Session;
  faultyPath?: FieldPath;
  onEdit(text: string, isTyped: boolean): void;
}

/** What a study's schema depends on: its kind, the shapes of its keys, and the same of any study within it. */
function outline(study: Record<string, unknown>): unknown {
  const shape = ([key, value]: [string, unknown]): unknown => {
    if (key === "study" || value === "steady") return [key, value];
    return [key, Object(value).study ? outline(Object(value)) : Array.isArray(value)];
  };
  return Object.entries(study).map(shape);
}

function parsed(text: string): { root: YAMLMap; data: { study: string }; variant: string } | undefined {
  try {
    const document = parseDocument(text);
    if (document.errors.length > 0 || !isMap(document.contents)) return undefined;
    const data = document.toJS();
    if (typeof data.study !== "string") return undefined;
    return { root: document.contents, data, variant: JSON.stringify(outline(data)) };
  } catch {
    // Too many aliases, or too deep. The run says which.
    return undefined;
  }
}

/** A form for a study of any kind, made from its schema. The text remains the one source of the values. */
export function StudyForm({ session, faultyPath, onEdit }: StudyFormProps): VNode {
  const { text, files } = session.draft;
  const study = useMemo(() => (text.length <= LONGEST_TEXT ? parsed(text) : undefined), [text]);
  const found = useAsync(async () => study && assistant.call("schema", study.data), [study?.variant]);
  const schema = useRef<Schema | undefined>(undefined);
  schema.current = found.value ?? schema.current;
  const faulty = faultyPath && pathName(faultyPath);

  const form = useMemo(() => {
    const actions: FormActions = {
      set(path, value): void {
        try {
          onEdit(withValues(session.draft.text, [[path, value]]), false);
        } catch (error) {
          // As when an alias elsewhere refers to the key.
          alert(`Make this change in the YAML. ${messageOf(error)}`);
        }
      },
      enter: (path, entry, { isText, isTyped }) => onEdit(withTyped(session.draft.text, path, entry, isText), isTyped),
      fileNames: [...files.keys()],
      faulty,
    };
    return (
      study &&
      schema.current && (
        <Actions.Provider value={actions}>
          <div class="form">
            <Keys path={[]} schema={schema.current} node={study.root} />
          </div>
        </Actions.Provider>
      )
    );
  }, [study, schema.current, files, faulty]);

  if (text.length > LONGEST_TEXT) return <Notice>This study is too long for a form. Edit its YAML.</Notice>;
  if (!study) return <Notice>The form comes back once the YAML can be read and names a kind of study.</Notice>;
  if (found.error) return <Notice>There is no form for this study: {found.error}</Notice>;
  return form || <p class="hint">Loading the form…</p>;
}
