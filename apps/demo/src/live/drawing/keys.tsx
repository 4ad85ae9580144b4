import type { VNode } from "preact";
import { css, type Ramp, type Rgb } from "./colours";

/** The `ticks` are those of the two ends and the middle. */
export function ColourBar({ label, ramp, ticks }: { label: string; ramp: Ramp; ticks: readonly string[] }): VNode {
  return (
    <div class="live-bar">
      <p>{label}</p>
      <div style={{ background: `linear-gradient(to right, ${ramp.map((colour) => css(colour)).join(",")})` }} />
      {ticks.map((tick) => (
        <span key={tick}>{tick}</span>
      ))}
    </div>
  );
}

export function Swatches({ colours }: { colours: Readonly<Record<string, Rgb>> }): VNode {
  return (
    <ul class="legend">
      {Object.entries(colours).map(([label, colour]) => (
        <li key={label}>
          <span class="live-swatch" style={{ background: css(colour) }} />
          {label}
        </li>
      ))}
    </ul>
  );
}
