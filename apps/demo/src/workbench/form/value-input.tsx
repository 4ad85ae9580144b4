import type { FieldPath } from "@ostwald/numerics";
import { createContext, type VNode } from "preact";
import { useContext, useId, useRef, useState } from "preact/hooks";
import type { Scalar } from "yaml";
import type { Schema } from "../../compute/form-schema";
import { choicesOf, inShape, takesNumbers } from "./shapes";
import { sliderStops } from "./slider-stops";

export interface FormActions {
  /** `undefined` removes the key. */
  set(path: FieldPath, value: unknown): void;
  enter(path: FieldPath, entry: string, how: { isText: boolean; isTyped: boolean }): void;
  readonly fileNames: readonly string[];
  /** The key at fault, as `pathName` spells it. */
  readonly faulty?: string;
}

export const Actions = createContext<FormActions>({ set() {}, enter() {}, fileNames: [] });

/** As the messages spell it, such as `temperature[1][0]`. */
export function pathName(path: FieldPath): string {
  return path.map((step, i) => (typeof step === "number" ? `[${step}]` : i > 0 ? `.${step}` : step)).join("");
}

interface ValueInputProps {
  path: FieldPath;
  schema: Schema;
  node: Scalar;
  id?: string;
}

/** A box for one value, and under it a slider if the value starts with a number. */
export function ValueInput({ path, schema, node, id }: ValueInputProps): VNode {
  const { set, enter, fileNames, faulty } = useContext(Actions);
  const listId = useId();
  // The study holds the value trimmed, which would swallow a space as it is typed.
  const [typing, setTyping] = useState<string | undefined>(undefined);
  const stops = useRef<string[]>([]);
  const name = pathName(path);
  const text = node.value === null ? "" : String(node.source ?? node.value);
  const shared = { id, "aria-label": name, "aria-invalid": faulty === name };

  const choices = choicesOf(schema);
  if (choices) {
    const choose = (chosen: string): void =>
      set(
        path,
        choices.find((choice) => String(choice) === chosen),
      );
    return (
      <div class="value">
        <select {...shared} value={text} onChange={(event) => choose(event.currentTarget.value)}>
          {[...new Set([...choices.map(String), text])].map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      </div>
    );
  }

  const isText = !takesNumbers(schema);
  const slides = !isText && path.at(-1) !== "seed";
  // The stops stay put while the slider moves, and centre on a value that came from elsewhere.
  if (!stops.current.includes(text)) stops.current = slides ? sliderStops(text, inShape(schema, "value")[0]) : [];
  const isFile = isText && /\bfiles?\b|\bpath\b/i.test(`${path.at(-1)} ${schema.description}`);
  return (
    <div class="value">
      <input
        {...shared}
        type="text"
        spellcheck={false}
        autocomplete="off"
        list={isFile ? listId : undefined}
        value={typing?.trim() === text ? typing : text}
        onBlur={() => setTyping(undefined)}
        onInput={({ currentTarget: { value } }) => {
          setTyping(value);
          enter(path, value, { isText, isTyped: true });
        }}
      />
      {isFile && (
        <datalist id={listId}>
          {fileNames.map((file) => (
            <option key={file} value={file} />
          ))}
        </datalist>
      )}
      {stops.current.length > 1 && (
        <input
          type="range"
          aria-label={`${name} slider`}
          aria-valuetext={text}
          min={0}
          max={stops.current.length - 1}
          value={stops.current.indexOf(text)}
          onInput={(event) => enter(path, stops.current[event.currentTarget.valueAsNumber], { isText, isTyped: false })}
        />
      )}
    </div>
  );
}
