import { download, fileStem } from "../download";
import { legendOf, token } from "./paint";
import type { PlotData } from "./types";

const LINE = 18;
const MARGIN = 12;

/** Downloads a plot as a PNG file, with its title above and its legend below. */
export function downloadPicture(plot: HTMLCanvasElement, data: PlotData): void {
  const { clientWidth: width, clientHeight: height } = plot;
  const legend = legendOf(data);
  const scale = plot.width / width;
  const canvas = document.createElement("canvas");
  canvas.width = (width + 2 * MARGIN) * scale;
  canvas.height = (height + 2 * MARGIN + LINE * (legend.length + 1)) * scale;
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = token("--surface");
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale, scale);
  pen.translate(MARGIN, MARGIN);
  pen.drawImage(plot, 0, LINE, width, height);
  pen.textBaseline = "middle";
  pen.fillStyle = token("--ink");
  pen.font = `600 14px ${token("--sans")}`;
  pen.fillText(data.title, 0, LINE / 3, width);
  pen.font = `12px ${token("--sans")}`;
  for (const [i, { label, colour, dashes, isPoints }] of legend.entries()) {
    const level = height + LINE * (i + 1.7);
    pen.strokeStyle = token(colour);
    pen.lineWidth = isPoints ? 6 : 2;
    pen.lineCap = isPoints ? "round" : "butt";
    pen.setLineDash([...dashes]);
    pen.stroke(new Path2D(isPoints ? `M61 ${level}h0.1` : `M50 ${level}h22`));
    pen.fillText(label, 80, level, width - 80);
  }
  canvas.toBlob((picture) => picture && download(`${fileStem(data.title)}.png`, picture));
}
