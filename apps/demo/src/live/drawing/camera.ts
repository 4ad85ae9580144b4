export type Point = readonly [x: number, y: number, z: number];

/** In degrees: about the model's z axis, which points up, and then towards a view from above. */
export interface Orientation {
  readonly turn: number;
  readonly tilt: number;
}

/** Gives x to the right, y down the screen and z towards the viewer. */
export type Camera = (x: number, y: number, z: number) => Point;

export function cameraAt({ turn, tilt }: Orientation): Camera {
  const [a, b] = [turn, tilt].map((degrees) => (degrees * Math.PI) / 180);
  const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(a), Math.sin(a), Math.cos(b), Math.sin(b)];
  return (x, y, z) => {
    const away = x * sinTurn + y * cosTurn;
    return [x * cosTurn - y * sinTurn, -z * cosTilt - away * sinTilt, z * sinTilt - away * cosTilt];
  };
}

/** Of a matt surface with this unit normal, as the camera gives it, lit from over the viewer's left shoulder. */
export function brightnessOf([x, y, z]: Point): number {
  return 0.45 + 0.57 * Math.max(-0.35 * x - 0.45 * y + 0.82 * z, 0);
}
