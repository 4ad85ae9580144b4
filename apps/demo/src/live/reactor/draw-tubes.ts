import { token } from "../../components/plot/paint";
import { colourAt, css, RISING } from "../drawing/colours";
import type { Draw } from "../drawing/stage";

/** The concentration at which the colours end: twice that of the new product. */
export const COLOUR_REACH = 2;
const LABEL_PIXELS = 22;

/** One tube under another, each with its name, coloured by its profile from the inlet to the outlet. */
export function drawTubes(profiles: Readonly<Record<string, Float64Array>>): Draw {
  return (pen, width, height) => {
    const tubes = Object.entries(profiles);
    const pitch = height / tubes.length;
    for (const [k, [name, profile]] of tubes.entries()) {
      const top = k * pitch + LABEL_PIXELS;
      const contents = pen.createLinearGradient(0, 0, width, 0);
      for (const [i, value] of profile.entries()) {
        contents.addColorStop(i / (profile.length - 1), css(colourAt(RISING, value / COLOUR_REACH)));
      }
      pen.beginPath();
      pen.roundRect(1, top, width - 2, pitch - LABEL_PIXELS - 10, 10);
      pen.fillStyle = contents;
      pen.fill();
      pen.strokeStyle = token("--edge");
      pen.stroke();
      pen.font = `600 14px ${token("--sans")}`;
      pen.fillStyle = token("--ink");
      pen.textAlign = "left";
      pen.fillText(name, 2, top - 7);
      pen.font = `12px ${token("--sans")}`;
      pen.fillStyle = token("--soft");
      pen.textAlign = "right";
      pen.fillText("inlet → outlet", width - 2, top - 7);
    }
  };
}
