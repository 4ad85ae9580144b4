export type Rgb = readonly [number, number, number];
/** Colours at even steps from the lowest value to the highest. */
export type Ramp = readonly Rgb[];

/** Viridis, whose lightness rises steadily, so that it reads with any colour vision. */
export const RISING: Ramp = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
/** Red for negative and blue for positive, as is usual for potentials. */
export const SIGNED: Ramp = [
  [190, 30, 45],
  [244, 150, 115],
  [250, 250, 250],
  [125, 185, 225],
  [30, 100, 190],
];
/** From Okabe and Ito's palette. They serve on light and dark alike. */
export const BLUE: Rgb = [86, 180, 233];
export const ORANGE: Rgb = [230, 140, 0];

/** A `share` beyond 0 or 1 takes the colour of that end. */
export function colourAt(ramp: Ramp, share: number): Rgb {
  const place = Math.min(Math.max(share, 0), 1) * (ramp.length - 1);
  const below = Math.min(Math.floor(place), ramp.length - 2);
  const mix = (k: number): number => ramp[below][k] + (place - below) * (ramp[below + 1][k] - ramp[below][k]);
  return [mix(0), mix(1), mix(2)];
}

export function css(colour: Rgb, brightness: number = 1): string {
  return `rgb(${colour.map((part) => Math.min(Math.round(part * brightness), 255)).join(" ")})`;
}
