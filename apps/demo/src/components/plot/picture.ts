import { download, fileStem } from "../download";
import { Chart } from "./chart";
import { legendOf, marker, shadeRange, token } from "./paint";
import type { PlotData } from "./types";

/** In CSS pixels. */
const [WIDTH, HEIGHT, LINE, MARGIN, COLUMNS] = [760, 420, 20, 16, 3];

function framed(plot: HTMLCanvasElement, data: PlotData): HTMLCanvasElement {
  const legend = legendOf(data);
  const scale = plot.width / WIDTH;
  const canvas = document.createElement("canvas");
  canvas.width = (WIDTH + 2 * MARGIN) * scale;
  canvas.height = (HEIGHT + 2 * MARGIN + LINE * (1 + Math.ceil(legend.length / COLUMNS))) * scale;
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = token("--surface");
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale, scale);
  pen.translate(MARGIN, MARGIN);
  pen.drawImage(plot, 0, LINE, WIDTH, HEIGHT);
  pen.textBaseline = "middle";
  pen.fillStyle = token("--ink");
  pen.font = `600 15px ${token("--sans")}`;
  const range = shadeRange(data);
  pen.fillText(range ? `${data.title} (shaded from ${range.join(" to ")})` : data.title, 0, LINE / 3, WIDTH);
  pen.font = `13px ${token("--sans")}`;
  pen.lineWidth = 2;
  for (const [i, { label, colour, dashes, isLine, shape }] of legend.entries()) {
    const left = ((i % COLUMNS) * WIDTH) / COLUMNS;
    const level = HEIGHT + LINE * (Math.floor(i / COLUMNS) + 1.7);
    pen.fillStyle = pen.strokeStyle = token(colour);
    pen.setLineDash([...dashes]);
    if (isLine) pen.stroke(new Path2D(`M${left + 20} ${level}h22`));
    if (shape !== undefined) pen.fill(new Path2D(marker(shape, left + 31, level, 3)));
    pen.fillStyle = token("--ink");
    pen.fillText(label, left + 50, level, WIDTH / COLUMNS - 50);
  }
  return canvas;
}

/** Downloads a plot as a PNG file, with its title and legend, at a size that suits a document. */
export async function downloadPicture(data: PlotData): Promise<void> {
  const host = document.body.appendChild(document.createElement("div"));
  host.style.cssText = `position: fixed; top: 0; visibility: hidden; width: ${WIDTH}px; height: ${HEIGHT}px`;
  const chart = new Chart(host, data, () => {});
  // uPlot draws once the present task has ended.
  await new Promise((resolve) => setTimeout(resolve));
  framed(chart.canvas, data).toBlob((picture) => picture && download(`${fileStem(data.title)}.png`, picture));
  chart.destroy();
  host.remove();
}
