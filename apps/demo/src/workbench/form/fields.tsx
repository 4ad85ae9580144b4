import type { FieldPath } from "@ostwald/numerics";
import type { VNode } from "preact";
import { useContext, useId, useState } from "preact/hooks";
import { isMap, isScalar, isSeq, type YAMLMap, type YAMLSeq } from "yaml";
import { Menu, type MenuItem } from "../../components/menu";
import { spoken } from "../../components/spoken";
import type { Schema } from "../../compute/form-schema";
import { itemSchema, keysSchema, type Shape, shapesOf, startingValue } from "./shapes";
import { Actions, pathName, ValueInput } from "./value-input";

const MOST_ENTRIES = 40;
const DEEPEST = 12;
/** They settle which form is shown, and are edited in the text. */
const FIXED_KEYS = ["ostwald", "study"];
const LAST_KEYS = ["title", "description"];
const SHAPE_NAMES: Readonly<Record<Shape, string>> = {
  value: "Give one value",
  list: "Give a list",
  keys: "Give it by keys",
};

interface FieldProps<Node = unknown> {
  path: FieldPath;
  schema: Schema;
  node: Node;
}

function labelOf(key: string): string {
  return spoken(key).replace(/^[a-z](?=[a-z]{2}[a-z ]*$)/, (letter) => letter.toUpperCase());
}

function NewName({ path, schema, taken }: { path: FieldPath; schema: Schema; taken: readonly string[] }): VNode {
  const { set } = useContext(Actions);
  const [name, setName] = useState("");
  const isFree = name.trim() !== "" && !taken.includes(name.trim());
  const add = (event: Event): void => {
    event.preventDefault();
    set([...path, name.trim()], startingValue(schema));
    setName("");
  };
  return (
    <form class="new-name" onSubmit={add}>
      <input
        type="text"
        aria-label={`A new name in ${pathName(path)}`}
        placeholder="New name"
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
      />
      <button type="submit" class="button quiet" disabled={!isFree}>
        + Add
      </button>
    </form>
  );
}

/** The keys of a mapping, and a way to add those that it lacks. */
export function Keys({ path, schema: union, node }: FieldProps<YAMLMap>): VNode {
  const { set } = useContext(Actions);
  const nodes = new Map(
    node.items.flatMap(({ key, value }) => (isScalar(key) ? [[String(key.value), value] as const] : [])),
  );
  const schema = keysSchema(union, new Map([...nodes].map(([key, value]) => [key, isScalar(value) && value.value])));
  const known = new Map(Object.entries(schema.properties ?? {}));
  const other = typeof schema.additionalProperties === "object" ? schema.additionalProperties : undefined;
  const isShown = (key: string): boolean => !(FIXED_KEYS.includes(key) && known.has(key));
  const keys = [...nodes.keys()].filter(isShown).sort((a, b) => LAST_KEYS.indexOf(a) - LAST_KEYS.indexOf(b));
  const additions = [...known]
    .filter(([key]) => !nodes.has(key) && isShown(key))
    .map(
      ([key, one]): MenuItem => ({
        text: labelOf(key) + (schema.required?.includes(key) ? " (needed)" : ""),
        hint: one.description,
        act: (): void => set([...path, key], startingValue(one)),
      }),
    );
  return (
    <>
      {keys.map((key) => (
        <Field
          key={key}
          label={known.has(key) ? labelOf(key) : key}
          path={[...path, key]}
          schema={known.get(key) ?? { ...other, description: undefined }}
          node={nodes.get(key)}
          isOptional={!schema.required?.includes(key)}
        />
      ))}
      {additions.length > 0 && (
        <Menu
          isQuiet
          text={path.length > 0 ? "+ Add" : "+ Add to the study"}
          label={`Add to ${pathName(path) || "the study"}`}
          items={additions}
        />
      )}
      {other && <NewName path={path} schema={other} taken={keys} />}
    </>
  );
}

function Entries({ path, schema, node }: FieldProps<YAMLSeq>): VNode {
  const { set } = useContext(Actions);
  const { items } = node;
  const add = (): void => set([...path, items.length], node.toJSON().at(-1) ?? startingValue(itemSchema(schema, 0)));
  return (
    <>
      {items.map((item, i) => (
        <Field
          key={i}
          label={String(i + 1)}
          path={[...path, i]}
          schema={itemSchema(schema, i)}
          node={item}
          isOptional
        />
      ))}
      <button type="button" class="button quiet" aria-label={`Add an entry to ${pathName(path)}`} onClick={add}>
        + Add
      </button>
    </>
  );
}

/** Any key of a study, in the shape that it was written in. */
function Field({ label, path, schema, node, isOptional }: FieldProps & { label: string; isOptional: boolean }): VNode {
  const { set, faulty } = useContext(Actions);
  const id = useId();
  const name = pathName(path);
  const shape: Shape = isMap(node) ? "keys" : isSeq(node) ? "list" : "value";
  const items: MenuItem[] = [
    ...shapesOf(schema)
      .filter((other) => other !== shape && (schema.type || schema.anyOf || schema.oneOf))
      .map((other) => ({ text: SHAPE_NAMES[other], act: (): void => set(path, startingValue(schema, other)) })),
    ...(isOptional ? [{ text: "Remove", act: (): void => set(path, undefined) }] : []),
  ];
  const menu = items.length > 0 && <Menu isQuiet text="⋯" label={`Change ${name}`} items={items} />;
  const isEntry = typeof path.at(-1) === "number";
  const hint = schema.description && !isEntry && <p class="hint">{schema.description}</p>;

  if (isScalar(node)) {
    const isLong = typeof node.value === "string" && (node.value.length > 15 || node.value.includes("("));
    return (
      <div class={isEntry ? "field entry" : isLong ? "field long" : "field"}>
        <label for={id}>{label}</label>
        {hint}
        <ValueInput id={id} path={path} schema={schema} node={node} />
        {menu}
      </div>
    );
  }
  if (isEntry && isSeq(node) && node.items.length <= 3 && node.items.every(isScalar)) {
    return (
      <div class="field entry">
        <span class="label">{label}</span>
        <div class="tuple">
          {node.items.map((item, i) => (
            <ValueInput key={i} path={[...path, i]} schema={itemSchema(schema, i)} node={item} />
          ))}
        </div>
        {menu}
      </div>
    );
  }
  const fits = (isMap(node) || isSeq(node)) && node.items.length <= MOST_ENTRIES && path.length < DEEPEST;
  return (
    <fieldset class={faulty === name ? "group faulty" : "group"}>
      <legend>{label}</legend>
      {menu}
      {hint}
      {!fits && <p class="hint">Edit this one in the YAML.</p>}
      {fits && isMap(node) && <Keys path={path} schema={schema} node={node} />}
      {fits && isSeq(node) && <Entries path={path} schema={schema} node={node} />}
    </fieldset>
  );
}
