import { token } from "../../components/plot/paint";
import type { Camera } from "../drawing/camera";
import { BLUE, css, ORANGE, type Rgb } from "../drawing/colours";
import type { Draw } from "../drawing/stage";
import type { FreezingFrame } from "./freezing-worker";

/** The share of their diameter at which the spheres are drawn, so that one can see between them. */
export const DRAWN_SIZE = 0.5;
/** In edges: the room around the box, for the spheres that stick out of it. */
const MARGIN = 0.1;
const DEPTHS = 8;
const BALL_PIXELS = 64;

/** Pictures of a ball, from the farthest and dimmest to the nearest. */
function ballsOf(colour: Rgb): OffscreenCanvas[] {
  return Array.from({ length: DEPTHS }, (_, depth) => {
    const brightness = 0.45 + (0.65 * depth) / (DEPTHS - 1);
    const ball = new OffscreenCanvas(BALL_PIXELS, BALL_PIXELS);
    const pen = ball.getContext("2d") as OffscreenCanvasRenderingContext2D;
    pen.scale(BALL_PIXELS, BALL_PIXELS);
    const shading = pen.createRadialGradient(0.37, 0.33, 0.03, 0.5, 0.5, 0.5);
    shading.addColorStop(0, css(colour, 1.45 * brightness));
    shading.addColorStop(0.6, css(colour, brightness));
    shading.addColorStop(1, css(colour, 0.6 * brightness));
    pen.fillStyle = shading;
    pen.arc(0.5, 0.5, 0.5, 0, 2 * Math.PI);
    pen.fill();
    return ball;
  });
}

const [ALONE, SHARING] = [BLUE, ORANGE].map(ballsOf);

export function drawParticles({ places, isAlone, edge }: FreezingFrame, camera: Camera): Draw {
  return (pen, width, height) => {
    pen.translate(width / 2, height / 2);
    const corners = Array.from({ length: 8 }, (_, k) => camera((k & 1) - 0.5, ((k >> 1) & 1) - 0.5, (k >> 2) - 0.5));
    const span = (axis: number): number => 2 * (MARGIN + Math.max(...corners.map((corner) => corner[axis])));
    const scale = Math.min(width / span(0), height / span(1));
    for (const [k, [x, y]] of corners.entries()) {
      for (const bit of [1, 2, 4].filter((axis) => k & axis)) {
        pen.moveTo(scale * x, scale * y);
        pen.lineTo(scale * corners[k - bit][0], scale * corners[k - bit][1]);
      }
    }
    pen.strokeStyle = token("--edge");
    pen.stroke();
    const size = (DRAWN_SIZE * scale) / edge;
    const particles = isAlone.map((alone, i) => ({
      at: camera(places[3 * i], places[3 * i + 1], places[3 * i + 2]),
      balls: alone ? ALONE : SHARING,
    }));
    for (const { at, balls } of particles.sort((a, b) => a.at[2] - b.at[2])) {
      const depth = Math.min(Math.max(Math.floor(DEPTHS * (0.6 + 0.7 * at[2])), 0), DEPTHS - 1);
      pen.drawImage(balls[depth], scale * at[0] - size / 2, scale * at[1] - size / 2, size, size);
    }
  };
}
