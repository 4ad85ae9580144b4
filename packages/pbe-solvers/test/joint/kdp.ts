// The crystals of Gunawan, Fusman and Braatz (2008), with stand-in seeds, concentration and density.
const T = "(32 - 4*(1 - exp(-t/310)))";
const S = `(c/(9.3027e-5*${T}^2 - 9.7629e-5*${T} + 0.2087) - 1)`;
const VOLUME = "L1^2*L2 - 2/3*L1^3";

export function kdp({ load, kb }) {
  const cap = `${load}*0.0348*(4.5 - (L1 - 19.55)^2 - (L2 - 19.55)^2)`;
  return {
    coordinate: ["L1", "L2"],
    mass: VOLUME,
    initial: { density: `if(max(abs(L1 - 19.55), abs(L2 - 19.55)) <= 1.5, ${cap}, 0)` },
    growth: [`12.1*${S}^1.48*(0.1 + 0.06*L1)`, `100.75*${S}^1.74*(0.1 + 0.06*L2)`],
    nucleation: { rate: `${kb}*integral(${VOLUME})*${S}^2.04` },
    states: { c: { initial: 0.307, perMassFormed: -2.338e-12 } },
    time: { end: 80 },
  };
}
