import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Annotation, type ChangeSpec, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Place } from "@ostwald/studies";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface EditorProps {
  text: string;
  fault?: { readonly message: string; readonly place?: Place };
  /** Each new value moves the cursor to the fault. */
  jumps: number;
  onEdit(text: string): void;
}

/** Marks a change that came from the form, and so must not be reported back. */
const fromOutside = Annotation.define<true>();

const COLOURS = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: "var(--accent)" },
  { tag: tags.comment, color: "var(--soft)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.separator, tags.punctuation, tags.bracket], color: "var(--soft)" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "0.8125rem" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { padding: "0.6rem 0", caretColor: "var(--ink)" },
  ".cm-line": { paddingLeft: "4ch", textIndent: "-4ch" },
  ".cm-gutters": { border: "none", background: "none", color: "var(--soft)" },
  ".cm-tooltip": { maxWidth: "24rem", border: "1px solid var(--rule)", background: "var(--surface)" },
  ".cm-lintRange-error": { backgroundColor: "var(--bad-tint)" },
});

/** The one stretch in which two texts differ, so that the cursor and the scroll stay where they are. */
function difference(before: string, after: string): ChangeSpec {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shortest && before[head] === after[head]) head++;
  while (head + tail < shortest && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
}

function diagnosticsOf(fault: EditorProps["fault"], text: Text): Diagnostic[] {
  if (!fault?.place) return [];
  const line = text.line(Math.min(fault.place.line, text.lines));
  const from = Math.min(line.from + fault.place.column - 1, line.to);
  return [{ from, to: line.to, severity: "error", message: fault.message }];
}

/** The study's text. Tab leaves the editor, as it does any other control. */
export function Editor({ text, fault, jumps, onEdit }: EditorProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | null>(null);
  const listener = useRef(onEdit);
  listener.current = onEdit;

  useLayoutEffect(() => {
    const made = new EditorView({
      parent: host.current as HTMLElement,
      doc: text,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        yaml(),
        bracketMatching(),
        syntaxHighlighting(COLOURS),
        THEME,
        // Ctrl+Enter is left for running the study.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The study as YAML" }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((one) => one.annotation(fromOutside)))
            listener.current(state.doc.toString());
        }),
      ],
    });
    view.current = made;
    return (): void => made.destroy();
  }, []);
  useLayoutEffect(() => {
    const [shown, wanted] = [view.current?.state.doc.toString() ?? "", text.replace(/\r\n?/g, "\n")];
    if (shown !== wanted)
      view.current?.dispatch({ changes: difference(shown, wanted), annotations: fromOutside.of(true) });
  }, [text]);
  useLayoutEffect(() => {
    view.current?.dispatch(setDiagnostics(view.current.state, diagnosticsOf(fault, view.current.state.doc)));
  }, [fault]);
  useLayoutEffect(() => {
    const [found] = jumps > 0 && view.current ? diagnosticsOf(fault, view.current.state.doc) : [];
    if (!found) return;
    view.current?.dispatch({ selection: { anchor: found.from }, scrollIntoView: true });
    view.current?.focus();
  }, [jumps]);

  return <div class="editor" ref={host} />;
}
