import { expectClose } from "../../../numerics/test/support";

export { expectClose } from "../../../numerics/test/support";

export const MSMPR = { coordinate: "length", growth: 1, nucleation: { rate: 1 }, removal: 1 };

const CLASSIFIED = "(1 - tanh(5*(x/1e-4 - 1)) + 0.5*(1 + tanh(7.5*(x/9e-4 - 1))))/2";

/** A stand-in for Grosch's simple crystallizer, in m, h and kg, with the fines flow F. */
export function withFines(F, order = 5) {
  const rate = `(224.4 - c)/1.25 + 760.67*(${F}*integral(x^3*${CLASSIFIED}) - 3*1.232e-4*c*m2)`;
  return {
    coordinate: "length",
    growth: "1.232e-4*c",
    nucleation: { rate: `1.072e10*c^${order}` },
    removal: `0.8 + ${F}*${CLASSIFIED}`,
    states: { c: { initial: 1, rate } },
  };
}

/** Secondary nucleation alone, which keeps going only if 6 k > 1. */
export function seeded(k) {
  return {
    ...MSMPR,
    growth: "max(c, 0)",
    nucleation: { rate: `${k}*m3` },
    initial: { density: "0.01*exp(-x)" },
    states: { c: { initial: 1, rate: "1 - c", perMassFormed: -1 } },
  };
}

export function expectMoments({ moments }, wanted, tolerance) {
  for (const [order, moment] of wanted.entries()) expectClose(moments[order], moment, tolerance);
}
