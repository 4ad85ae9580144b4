import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

export interface MenuItem {
  readonly text: string;
  readonly hint?: string;
  act(): void;
}

interface MenuProps {
  text: string;
  /** Where the text does not say enough. */
  label?: string;
  isQuiet?: boolean;
  items: readonly MenuItem[];
}

/** A button that unfolds a list of actions. Tab walks through them, and Escape folds it. */
export function Menu({ text, label, isQuiet, items }: MenuProps): VNode {
  const [isOpen, setOpen] = useState(false);
  const whole = useRef<HTMLDivElement>(null);
  const close = (): void => {
    setOpen(false);
    whole.current?.querySelector("button")?.focus();
  };
  useEffect(() => {
    if (!isOpen) return;
    whole.current?.querySelector("ul")?.scrollIntoView({ block: "nearest" });
    const listening = new AbortController();
    const leave = ({ target }: Event): unknown => whole.current?.contains(target as Node) || setOpen(false);
    for (const type of ["pointerdown", "focusin"]) addEventListener(type, leave, { signal: listening.signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && close(), { signal: listening.signal });
    return (): void => listening.abort();
  }, [isOpen]);
  return (
    <div class="menu" ref={whole}>
      <button
        type="button"
        class={isQuiet ? "button quiet" : "button unfolds"}
        aria-label={label}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        {text}
      </button>
      {isOpen && (
        <ul>
          {items.map((item) => (
            <li key={item.text}>
              <button
                type="button"
                onClick={() => {
                  close();
                  item.act();
                }}
              >
                {item.text}
                {item.hint && <span class="hint">{item.hint}</span>}
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
