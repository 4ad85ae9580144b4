/** α(ξ) = nuclear/(1 + ξ/ω_rot) + electronic/(1 + (ξ/ionizationEnergy)²), at the imaginary frequency ξ. */
export interface Polarizability {
  /** In Å³. */
  readonly electronic: number;
  /** In Å³. */
  readonly nuclear: number;
  /** In eV. */
  readonly ionizationEnergy: number;
}

/**
 * Volume in Å³ (Zamyatnin's), mass in the chain in g/mol, then the three numbers of the polarizability. Those are
 * stand-ins: a sum of atomic increments, what tops that up to a static permittivity of 4, and rounded energies.
 */
const TABLE: Readonly<Record<string, readonly number[]>> = {
  ALA: [88.6, 71.08, 7.07, 3.51, 9.5],
  ARG: [173.4, 156.19, 16.46, 4.24, 9.5],
  ASN: [114.1, 114.1, 10.47, 3.15, 9.5],
  ASP: [111.1, 115.09, 9.63, 3.63, 9.5],
  CYS: [108.5, 103.14, 10.07, 2.88, 9.5],
  GLN: [143.8, 128.13, 12.3, 4.86, 9.5],
  GLU: [138.4, 129.11, 11.46, 5.06, 9.5],
  GLY: [60.1, 57.05, 5.23, 1.94, 9.5],
  HIS: [153.2, 137.14, 14.02, 4.27, 8.8],
  ILE: [166.7, 113.16, 12.57, 7.33, 9.5],
  LEU: [166.7, 113.16, 12.57, 7.33, 9.5],
  LYS: [168.6, 128.17, 13.92, 6.21, 9.5],
  MET: [162.9, 131.19, 13.74, 5.7, 8.7],
  PHE: [189.9, 147.18, 16.73, 5.94, 9.0],
  PRO: [112.7, 97.12, 9.96, 3.49, 9.5],
  SER: [89.0, 87.08, 7.71, 2.91, 9.5],
  THR: [116.1, 101.1, 9.54, 4.32, 9.5],
  TRP: [227.8, 186.21, 22.0, 5.19, 7.9],
  TYR: [193.6, 163.18, 17.37, 5.74, 8.5],
  VAL: [140.0, 99.13, 10.74, 5.97, 9.5],
};

export function aminoAcid(type: string): { radius: number; mass: number; polarizability: Polarizability } {
  const [volume, mass, electronic, nuclear, ionizationEnergy] = TABLE[type];
  const radius = Math.cbrt((3 * volume) / (4 * Math.PI));
  return { radius, mass, polarizability: { electronic, nuclear, ionizationEnergy } };
}
