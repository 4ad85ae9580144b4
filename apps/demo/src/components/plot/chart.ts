import uPlot from "uplot";
import { shortNumber, type TameAxis, tameAxis, ticks, tickTexts } from "./axis";
import { type Locate, paint, token } from "./paint";
import type { PlotData } from "./types";

type Side = "x" | "y";

/** In CSS pixels: how near the pointer a point must be to be read out. */
const REACH = 30;

/**
 * uPlot gives the axes, the cursor and zooming by drag. The traces are painted onto it, because they share no column of
 * x and may turn back on themselves.
 */
export class Chart {
  private readonly frame: uPlot;
  private axes: Record<Side, TameAxis>;

  constructor(
    private readonly host: HTMLElement,
    private data: PlotData,
    onPoint: (text: string) => void,
  ) {
    this.axes = this.tamed();
    const scale = (side: Side): uPlot.Scale => ({
      time: false,
      auto: false,
      range: (_, min, max) => this.rangeOf(side, min, max),
    });
    const options: uPlot.Options = {
      ...this.size(),
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: {
        x: false,
        y: false,
        points: { show: false },
        drag: { x: true, y: true, dist: 8 },
        bind: { dblclick: () => () => this.unzoom() },
      },
      scales: { x: scale("x"), y: scale("y") },
      axes: [this.axis("x"), this.axis("y")],
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: { draw: [(frame) => this.draw(frame)], setCursor: [(frame) => onPoint(this.nearest(frame))] },
    };
    this.frame = new uPlot(
      options,
      [
        [0, 1],
        [0, 1],
      ],
      host,
    );
    this.unzoom();
  }

  get canvas(): HTMLCanvasElement {
    return this.frame.ctx.canvas;
  }

  get isEmpty(): boolean {
    return !this.axes.x.range || !this.axes.y.range;
  }

  show(data: PlotData): void {
    this.data = data;
    this.axes = this.tamed();
    this.unzoom();
  }

  /** Draws again, after a change of size or of colours. */
  refresh(): void {
    if (this.host.clientWidth > 0) this.frame.setSize(this.size());
  }

  destroy(): void {
    this.frame.destroy();
  }

  private unzoom(): null {
    for (const side of ["x", "y"] as const) {
      const [min, max] = this.axes[side].range ?? [0, 1];
      this.frame.setScale(side, { min, max });
    }
    this.frame.redraw(false, true);
    return null;
  }

  private rangeOf(side: Side, min: number, max: number): [number, number] {
    return max - min > 1e-9 * Math.abs(max) ? [min, max] : (this.axes[side].range ?? [0, 1]);
  }

  private size(): { width: number; height: number } {
    return { width: this.host.clientWidth || 300, height: this.host.clientHeight || 200 };
  }

  private tamed(): Record<Side, TameAxis> {
    const { x, y, traces } = this.data;
    return { x: tameAxis(x, traces, "x"), y: tameAxis(y, traces, "y") };
  }

  private axis(side: Side): uPlot.Axis {
    const font = `12px ${token("--sans")}`;
    return {
      font,
      labelFont: font,
      label: () => this.axes[side].title,
      labelSize: 18,
      gap: 4,
      space: side === "x" ? 48 : 30,
      size: (_, texts) => (side === "x" ? 22 : 10 + 7 * Math.max(3, ...(texts ?? []).map((text) => text.length))),
      stroke: () => token("--soft"),
      grid: { stroke: () => token("--rule"), width: 1 },
      ticks: { show: false },
      splits: (_, __, from, to, step) => ticks(this.axes[side], from, to, step),
      values: (_, places) => tickTexts(this.axes[side], places),
    };
  }

  private locator(frame: uPlot, onCanvas: boolean): Locate {
    const { x, y } = this.axes;
    return (across, up) => [frame.valToPos(x.place(across), "x", onCanvas), frame.valToPos(y.place(up), "y", onCanvas)];
  }

  private draw(frame: uPlot): void {
    const { ctx, bbox } = frame;
    ctx.save();
    ctx.beginPath();
    const bleed = 3 * uPlot.pxRatio;
    ctx.rect(bbox.left - bleed, bbox.top - bleed, bbox.width + 2 * bleed, bbox.height + 2 * bleed);
    ctx.clip();
    paint(ctx, this.data, this.locator(frame, true), uPlot.pxRatio);
    ctx.restore();
  }

  private nearest(frame: uPlot): string {
    const { left = -1, top = -1 } = frame.cursor;
    if (left < 0) return "";
    const locate = this.locator(frame, false);
    let [least, text] = [REACH, ""];
    for (const { x, y, label, mark, earlier } of this.data.traces) {
      let best = -1;
      for (let i = 0; i < x.length && mark !== "map"; i++) {
        const [across, down] = locate(x[i], y[i]);
        const distance = Math.hypot(across - left, down - top);
        if (distance < least) [least, best] = [distance, i];
      }
      if (best < 0) continue;
      const name = [this.data.earlierNames?.[earlier ?? -1], label].filter(Boolean).join(", ");
      const value = (number: number, side: Side): string =>
        `${shortNumber(number)} ${this.data[side].unit ?? ""}`.trim();
      text = `${name && `${name}: `}${value(y[best], "y")} at ${value(x[best], "x")}`;
    }
    return text;
  }
}
