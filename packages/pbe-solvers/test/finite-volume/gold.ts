/** Gold by citrate reduction (Gunawan, Fusman and Braatz 2008, example 2). Radii in cm, numbers per litre, mol/L. */
export function gold({ C0_M, seedGold_M = 0 }, aggregation = 0) {
  const [T0, kh, kn, rho, r0] = [3e-4, 6.5e-5, 1e33, 0.1, 2e-7];
  const molesPerCube = (4 / 3) * Math.PI * rho;
  const X = `(${kh}*M*m2 + ${kn * molesPerCube * r0 ** 3}*M^3*S^2)`;
  const seed = { monodisperse: { size: 5e-7, number: seedGold_M / (molesPerCube * 5e-7 ** 3) } };
  const problem = {
    coordinate: "length",
    initial: seedGold_M > 0 ? seed : undefined,
    growth: `${kh / (2 * Math.PI * rho)}*M`,
    nucleation: { rate: `${2 * kn}*max(M, 0)^3*S^2`, size: r0 },
    aggregation,
    states: {
      T: { initial: T0, rate: `-1250*C*T - 400*D*T + ${X}` },
      C: { initial: C0_M, rate: "-1250*C*T" },
      M: { initial: 0, rate: `1250*C*T + 400*D*T - 3*${X}` },
      S: { initial: 0, rate: "1250*C*T - S" },
      D: { initial: 0, rate: "S - 100*D*T" },
    },
    time: { end: 2000, stopWhen: `T + M <= ${0.01 * T0}` },
  };
  const findings = ({ t, moments: m }) => ({
    time_s: t,
    number_per_L: m[0],
    meanDiameter_nm: (2e7 * m[1]) / m[0],
    sdDiameter_nm: 2e7 * Math.sqrt(m[2] / m[0] - (m[1] / m[0]) ** 2),
    sauterDiameter_nm: (2e7 * m[3]) / m[2],
    goldInParticles_M: molesPerCube * m[3],
  });
  return { problem, findings };
}

export const COAGULATION = `${1.2310375e-14 / 2000}*(1/x + 1/y)*(x + y)`;
