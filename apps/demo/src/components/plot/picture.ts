import { download, fileStem } from "../download";
import { legendOf, marker, token } from "./paint";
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
  for (const [i, { label, colour, dashes, isLine, shape }] of legend.entries()) {
    const level = height + LINE * (i + 1.7);
    pen.fillStyle = pen.strokeStyle = token(colour);
    pen.lineWidth = 2;
    pen.setLineDash([...dashes]);
    if (isLine) pen.stroke(new Path2D(`M50 ${level}h22`));
    if (shape !== undefined) pen.fill(new Path2D(marker(shape, 61, level, 3)));
    pen.fillStyle = token("--ink");
    pen.fillText(label, 80, level, width - 80);
  }
  canvas.toBlob((picture) => picture && download(`${fileStem(data.title)}.png`, picture));
}
