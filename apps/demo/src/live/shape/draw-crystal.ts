import { token } from "../../components/plot/paint";
import { brightnessOf, type Camera, type Point } from "../drawing/camera";
import { BLUE, css, ORANGE, type Rgb } from "../drawing/colours";
import type { Draw } from "../drawing/stage";

interface Facet {
  readonly corners: readonly Point[];
  readonly normal: Point;
  readonly colour: Rgb;
}

/** Between the normal of a (101) face and the c axis, in tetragonal lysozyme with a = 79.1 Å and c = 37.9 Å. */
const SLOPE = Math.atan(37.9 / 79.1);

/**
 * A prism of four (110) faces, capped at each end by four (101) faces, from the distances between opposite faces. The
 * prism keeps its edges up to an aspect ratio of 1.6.
 */
function facetsOf([h110, h101]: readonly number[]): Facet[] {
  const reach = h110 / Math.SQRT2;
  const tip = h101 / 2 / Math.cos(SLOPE);
  const topAt = (x: number): number => tip - x * Math.tan(SLOPE);
  const [edge, gable] = [topAt(reach), topAt(reach / 2)];
  return [0, 1, 2, 3].flatMap((quarter) => {
    const [cos, sin] = [Math.cos((quarter * Math.PI) / 2), Math.sin((quarter * Math.PI) / 2)];
    const at = (x: number, y: number, z: number): Point => [x * cos - y * sin, x * sin + y * cos, z];
    const half = reach / 2;
    const rim = (end: number): Point[] => [
      at(reach, 0, end * edge),
      at(half, half, end * gable),
      at(0, reach, end * edge),
    ];
    const cap = (end: number): Facet => ({
      corners: [at(0, 0, end * tip), at(half, -half, end * gable), ...rim(end).slice(0, 2)],
      normal: at(Math.sin(SLOPE), 0, end * Math.cos(SLOPE)),
      colour: ORANGE,
    });
    const side = {
      corners: [...rim(1), ...rim(-1).reverse()],
      normal: at(Math.SQRT1_2, Math.SQRT1_2, 0),
      colour: BLUE,
    };
    return [side, cap(1), cap(-1)];
  });
}

function drawScaleBar(pen: CanvasRenderingContext2D, width: number, height: number, scale: number): void {
  const longest = width / 4 / scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((multiple) => multiple * decade <= longest) ?? 1);
  pen.fillStyle = token("--soft");
  pen.font = `12px ${token("--sans")}`;
  pen.fillRect(0, height - 4, length * scale, 2);
  pen.fillText(`${length} µm`, 0, height - 10);
}

/** The crystal of these sizes in µm, inside the outline of the one with the `final` sizes, which fills the picture. */
export function drawCrystal(sizes: readonly number[], final: readonly number[], camera: Camera): Draw {
  return (pen, width, height) => {
    const last = facetsOf(final);
    const radius = Math.max(...last.flatMap(({ corners }) => corners.map((corner) => Math.hypot(...corner))));
    const scale = (0.48 * Math.min(width, height)) / radius;
    const isSeen = ({ normal }: Facet): boolean => camera(...normal)[2] > 0;
    const outline = ({ corners }: Facet): Path2D => {
      const path = new Path2D();
      for (const corner of corners) {
        const [x, y] = camera(...corner);
        path.lineTo(width / 2 + scale * x, height / 2 + scale * y);
      }
      path.closePath();
      return path;
    };
    pen.lineJoin = "round";
    pen.strokeStyle = token("--edge");
    pen.lineWidth = 0.5;
    for (const facet of last.filter(isSeen)) pen.stroke(outline(facet));
    pen.lineWidth = 1.5;
    pen.strokeStyle = token("--surface");
    for (const facet of facetsOf(sizes).filter(isSeen)) {
      const path = outline(facet);
      pen.fillStyle = css(facet.colour, 1.1 * brightnessOf(camera(...facet.normal)));
      pen.fill(path);
      pen.stroke(path);
    }
    drawScaleBar(pen, width, height, scale);
  };
}
