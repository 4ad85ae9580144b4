/** The 15-point Kronrod rule from the outermost node to the centre; every second node belongs to the 7-point Gauss rule. */
const NODES = [
  0.9914553711208126, 0.9491079123427585, 0.8648644233597691, 0.7415311855993945, 0.5860872354676911,
  0.4058451513773972, 0.20778495500789848, 0,
];
const KRONROD_WEIGHTS = [
  0.022935322010529224, 0.06309209262997856, 0.10479001032225019, 0.14065325971552592, 0.1690047266392679,
  0.19035057806478542, 0.20443294007529889, 0.20948214108472782,
];
const GAUSS_WEIGHTS = [0, 0.1294849661688697, 0, 0.27970539148927664, 0, 0.3818300505051189, 0, 0.4179591836734694];

const ASCENDING = Array.from({ length: 15 }, (_, i) => (i < 7 ? -NODES[i] : NODES[14 - i]));
/** The Lagrange weights that carry the samples to the upper edge. */
const TO_EDGE = ASCENDING.map((x) =>
  ASCENDING.reduce((w, other) => (other === x ? w : (w * (1 - other)) / (x - other)), 1),
);

export interface Panel {
  readonly f: (x: number) => number;
  readonly lower: number;
  readonly upper: number;
  readonly value: number;
  /** The integral of |f|. */
  readonly magnitude: number;
  readonly error: number;
  /** f at the edges, where an earlier panel sampled it (else NaN), and at the centre. */
  readonly atLower: number;
  readonly atUpper: number;
  readonly atCentre: number;
}

/** Integrates over one panel. `samples` is scratch space for 15 values. */
export function kronrodPanel(
  f: (x: number) => number,
  lower: number,
  upper: number,
  samples: Float64Array,
  atLower = NaN,
  atUpper = NaN,
): Panel {
  const half = upper / 2 - lower / 2;
  const centre = lower + half;
  let kronrod = 0;
  let gauss = 0;
  let magnitude = 0;
  for (let i = 0; i < 15; i++) {
    const k = Math.min(i, 14 - i);
    const value = f(centre + half * ASCENDING[i]);
    samples[i] = value;
    kronrod += KRONROD_WEIGHTS[k] * value;
    gauss += GAUSS_WEIGHTS[k] * value;
    magnitude += KRONROD_WEIGHTS[k] * Math.abs(value);
  }
  let spread = 0;
  for (let i = 0; i < 15; i++) spread += KRONROD_WEIGHTS[Math.min(i, 14 - i)] * Math.abs(samples[i] - kronrod / 2);
  // The usual QUADPACK scaling: the gap overstates the error where f is resolved and understates it where it is not.
  const gap = Math.abs(kronrod - gauss);
  const error = spread > 0 ? spread * Math.min(1, ((200 * gap) / spread) ** 1.5) : 0;
  // A jump between the outermost node and the edge shows only in the value at the edge.
  let lowerGap = atLower;
  let upperGap = atUpper;
  for (let i = 0; i < 15; i++) {
    lowerGap -= TO_EDGE[i] * samples[14 - i];
    upperGap -= TO_EDGE[i] * samples[i];
  }
  const unseen = (1 - NODES[0]) * (Math.abs(lowerGap || 0) + Math.abs(upperGap || 0));
  return {
    f,
    lower,
    upper,
    value: kronrod * half,
    magnitude: magnitude * half,
    error: (error + unseen) * half,
    atLower,
    atUpper,
    atCentre: samples[7],
  };
}
