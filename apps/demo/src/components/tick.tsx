import type { VNode } from "preact";

interface TickProps {
  label: string;
  isOn?: boolean;
  onChange(isOn: boolean): void;
}

export function Tick({ label, isOn = false, onChange }: TickProps): VNode {
  return (
    <label>
      <input type="checkbox" checked={isOn} onChange={(event) => onChange(event.currentTarget.checked)} /> {label}
    </label>
  );
}
