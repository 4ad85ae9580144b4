import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { Chart } from "./chart";
import { legendOf, marker, shadeRange } from "./paint";
import { downloadPicture } from "./picture";
import type { PlotData } from "./types";

export interface PlotProps extends PlotData {
  /** In CSS pixels. Default: 220, or more for a long label. */
  height?: number;
  remark?: string;
}

function Legend(data: PlotData): VNode {
  const range = shadeRange(data);
  if (range) {
    const [least, most] = range;
    return (
      <ul class="legend">
        <li>{least}</li>
        <li class="ramp" />
        <li>{most}</li>
      </ul>
    );
  }
  return (
    <ul class="legend">
      {legendOf(data).map(({ label, colour, dashes, isLine, shape }) => (
        <li key={label + colour}>
          <svg viewBox="0 0 22 10" aria-hidden="true" style={{ color: `var(${colour})` }}>
            {isLine && <path d="M0 5h22" stroke="currentColor" stroke-width="2" stroke-dasharray={dashes.join(" ")} />}
            {shape !== undefined && <path d={marker(shape, 11, 5, 3)} fill="currentColor" />}
          </svg>
          {label}
        </li>
      ))}
    </ul>
  );
}

/** A titled plot with a legend, which redraws when `traces` is another array. Drag to zoom; a double click goes back. */
export function Plot(props: PlotProps): VNode {
  const { title, x, y, traces, remark } = props;
  const height =
    props.height ?? Math.min(Math.max(props.named ? 320 : 220, 70 + 7 * `${y.label} ${y.unit ?? ""}`.length), 360);
  const host = useRef<HTMLDivElement>(null);
  const chart = useRef<Chart | null>(null);
  const [readout, setReadout] = useState("");
  const [isEmpty, setEmpty] = useState(false);

  useLayoutEffect(() => {
    const element = host.current as HTMLDivElement;
    const made = new Chart(element, props, setReadout);
    const refresh = (): void => made.refresh();
    const sizes = new ResizeObserver(refresh);
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    sizes.observe(element);
    scheme.addEventListener("change", refresh);
    chart.current = made;
    return (): void => {
      sizes.disconnect();
      scheme.removeEventListener("change", refresh);
      made.destroy();
    };
  }, []);
  useLayoutEffect(() => {
    chart.current?.show(props);
    setEmpty(chart.current?.isEmpty ?? false);
  }, [traces]);

  return (
    <figure class={props.named ? "plot named" : "plot"}>
      <figcaption>
        <span>{title}</span>
        <button
          type="button"
          class="button quiet"
          aria-label={`Download ${title} as PNG`}
          onClick={() => downloadPicture(props)}
        >
          PNG
        </button>
      </figcaption>
      <div class="plot-frame">
        <div
          ref={host}
          role="img"
          aria-label={`${title}: ${y.label} against ${x.label}`}
          style={{ height: `${height}px` }}
        />
        {isEmpty && <p class="plot-empty">Nothing to draw.</p>}
        {readout && <p class="plot-readout">{readout}</p>}
      </div>
      <Legend {...props} />
      {remark && <p class="hint">{remark}</p>}
    </figure>
  );
}
