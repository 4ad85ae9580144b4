import { deflateSync } from "node:zlib";

/** The part from `#` on of a link that carries a study. */
export function linkFor(text: string): string {
  return `#/shared/${deflateSync(JSON.stringify({ text, bundled: [] })).toString("base64url")}`;
}

/** Keeps every core busy for minutes. */
export const LONG_STUDY = `ostwald: 1
study: sweep
title: A long sweep
model:
  study: population-balance
  coordinate: length
  initial: { lognormal: { median: 20, geometricSd: 1.3 } }
  growth: 1
  aggregation: 0.01
  method: { name: finite-volume, grid: { cells: 400 } }
  time: { end: 10 }
vary:
  growth: { from: 1, to: 2, points: 5000 }
`;
