import type { VNode } from "preact";
import { useId } from "preact/hooks";

export interface SliderProps {
  label: string;
  value: number;
  min: number;
  max: number;
  step: number;
  unit?: string;
  /** The value as it is shown and read out, in place of the number and the unit. */
  text?: string;
  onInput(value: number): void;
}

export function Slider({ label, value, min, max, step, unit = "", text, onInput }: SliderProps): VNode {
  const id = useId();
  const shown = text ?? `${value} ${unit}`.trim();
  return (
    <div class="slider">
      <label for={id}>{label}</label>
      <output for={id} aria-live="off">
        {shown}
      </output>
      <input
        id={id}
        type="range"
        min={min}
        max={max}
        step={step}
        value={value}
        aria-valuetext={shown}
        onInput={(event) => onInput(event.currentTarget.valueAsNumber)}
      />
    </div>
  );
}
