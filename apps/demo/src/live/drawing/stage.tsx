import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Slider } from "../../components/slider";
import type { Orientation } from "./camera";

/** Draws on a clear canvas of this size in CSS pixels. */
export type Draw = (pen: CanvasRenderingContext2D, width: number, height: number) => void;

interface StageProps {
  /** Says what is drawn, to those who cannot see it. */
  label: string;
  /** Is called again when it is another function, so memoize it. */
  draw: Draw;
  isLow?: boolean;
  /** With both, the picture turns by dragging and by two sliders. */
  orientation?: Orientation;
  onOrient?(orientation: Orientation): void;
}

const DEGREES_PER_PIXEL = 0.5;
const MOST_PIXEL_RATIO = 2;

export function turned({ turn, tilt }: Orientation, byTurn: number, byTilt: number = 0): Orientation {
  return { turn: (((turn + byTurn) % 360) + 360) % 360, tilt: Math.min(Math.max(tilt + byTilt, -90), 90) };
}

/** A canvas that follows its size and the colour scheme. */
export function Stage({ label, draw, isLow, orientation, onOrient }: StageProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const grip = useRef<{ x: number; y: number; from: Orientation } | null>(null);
  const [changes, setChanges] = useState(0);
  useLayoutEffect(() => {
    const refresh = (): void => setChanges((count) => count + 1);
    const sizes = new ResizeObserver(refresh);
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    sizes.observe(canvas.current as HTMLCanvasElement);
    scheme.addEventListener("change", refresh);
    return (): void => {
      sizes.disconnect();
      scheme.removeEventListener("change", refresh);
    };
  }, []);
  useLayoutEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const { clientWidth: width, clientHeight: height } = element;
    const pen = element.getContext("2d");
    if (!pen || width * height === 0) return;
    const ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
    // Setting the size also clears the canvas and its pen.
    element.width = Math.round(width * ratio);
    element.height = Math.round(height * ratio);
    pen.scale(ratio, ratio);
    draw(pen, width, height);
  }, [draw, changes]);

  const slider = (name: string, key: keyof Orientation, min: number, max: number, now: Orientation): VNode => (
    <Slider
      label={name}
      min={min}
      max={max}
      step={3}
      value={now[key]}
      text={`${Math.round(now[key])}°`}
      onInput={(value) => onOrient?.({ ...now, [key]: value })}
    />
  );
  return (
    <>
      <canvas
        ref={canvas}
        role="img"
        aria-label={label}
        class={`live-stage${isLow ? " low" : ""}${orientation ? " turns" : ""}`}
        onPointerDown={({ currentTarget, pointerId, clientX: x, clientY: y, button }) => {
          if (!orientation || button !== 0) return;
          currentTarget.setPointerCapture(pointerId);
          grip.current = { x, y, from: orientation };
        }}
        onPointerMove={({ clientX, clientY }) => {
          if (!grip.current) return;
          const { x, y, from } = grip.current;
          onOrient?.(turned(from, (clientX - x) * DEGREES_PER_PIXEL, (clientY - y) * DEGREES_PER_PIXEL));
        }}
        onLostPointerCapture={() => {
          grip.current = null;
        }}
      />
      {orientation && (
        <div class="live-turning">
          {slider("Turn", "turn", 0, 360, orientation)}
          {slider("Tilt", "tilt", -90, 90, orientation)}
        </div>
      )}
    </>
  );
}
