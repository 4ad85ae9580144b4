// The distance of moment j from a face of moment space is the integral of a polynomial of degree j that is nowhere
// negative on the support. The coefficients of that polynomial are also the derivatives of the distance with respect to
// the moments, so they give its noise: the most that the errors of the moments could change it.
import { BOUNDARY, EMPTY, MAX_MOMENTS, NOT_FINITE, ROUNDING, UNREALIZABLE } from "../rule";
import type { Frame } from "./frame";
import { BOTH_ENDS, type Fault, LOWER_END, type Position, UPPER_END } from "./position";
import { wheeler } from "./wheeler";

/** A distance within its noise counts as zero if the noise is below this share of its natural size; else it is unknown. */
const SHARP = 1e-3;
/** A set is called exactly on the boundary only if no moment lies further from it than this multiple of its error. */
const MATCH = 1e3;
/** Particles too few to show in one moment may explain a later one, if they are at most this many times larger than the rest. */
const REACH = 1e4;

/** The largest term of a recurrence whose square is still safe. */
export const HUGE = 1e140;

const workspace = (): Float64Array => new Float64Array(MAX_MOMENTS + 2);
const errors = workspace();
/** Moment j was scaled by halfFactors[j] twice, since the whole factor may overflow. */
const halfFactors = workspace();
// Polynomials, in the basis of the moments: p[k]², p[k−1]², p[k] p[k−1], p[k+1] p[k], and the tests for the two ends.
const square = workspace();
const oldSquare = workspace();
const cross = workspace();
const nextCross = workspace();
const lowerTest = workspace();
const upperTest = workspace();
const product = workspace();
/** Results are passed in here, because a number returned from a function may be allocated. */
const found = { noise: 0.5, lower: 0.5, reach: 0.5, slack: 0.5, excess: 0.5 };

/** The full test behind `locate`, for any support and basis. `position` arrives with the moments as given, marked as interior. */
export function examine(count: number, frame: Frame, position: Position): void {
  if (!hasMass(count, position)) return;
  scale(count, frame, position);
  wheeler(position.moments, count, frame.laguerreScale > 0, position.recurrence, position.norms);
  walk(count, frame, position);
  const j = position.faultIndex;
  if (j < 0) return;
  const limit = (position.moments[j] - found.excess) / halfFactors[j] / halfFactors[j];
  position.faultLimit = frame.laguerreScale > 0 ? Number.NaN : limit;
}

function hasMass(count: number, position: Position): boolean {
  const { moments } = position;
  let firstNonzero = -1;
  for (let j = count - 1; j >= 0; j--) {
    if (!Number.isFinite(moments[j])) position.status = NOT_FINITE;
    if (moments[j] !== 0) firstNonzero = j;
  }
  if (position.status !== NOT_FINITE) {
    if (moments[0] > 0) return true;
    if (firstNonzero < 0) position.status = EMPTY;
    else blame(position, firstNonzero, firstNonzero === 0 ? "low" : "fixed");
  }
  position.interior = 0;
  position.faultLimit = 0;
  return false;
}

function blame(position: Position, index: number, fault: Fault): void {
  position.status = UNREALIZABLE;
  position.faultIndex = index;
  position.fault = fault;
}

/** Brings the first and last moments near 1 by powers of two, which adds no rounding, and estimates the error of each. */
function scale(count: number, frame: Frame, position: Position): void {
  const scaled = position.moments;
  const mass = scaled[0];
  if (frame.laguerreScale > 0) {
    position.recurrence.place(mass, 0, frame.laguerreScale);
    for (let j = 0, monic = 1; j < count; j++, monic *= -j) {
      scaled[j] = monic * (scaled[j] / mass);
      errors[j] = frame.precision * Math.max(Math.abs(scaled[j]), Math.abs(monic));
    }
    return;
  }
  let last = count - 1;
  while (scaled[last] === 0) last--;
  const massLog = Math.log2(mass);
  const unitLog = last === 0 ? 0 : (Math.log2(Math.abs(scaled[last])) - massLog) / last;
  const step = 2 ** -Math.round(Math.max(-500, Math.min(500, unitLog / 2)));
  position.recurrence.place(mass, frame.origin, 1 / (step * step));
  let half = 2 ** -Math.round(massLog / 2);
  for (let j = 0; j < count; j++, half = Math.min(half * step, 1e300)) {
    halfFactors[j] = half;
    scaled[j] = scaled[j] * half * half;
    // The second term covers a moment that has underflowed.
    errors[j] = frame.precision * Math.abs(scaled[j]) + (half > 1e100 ? Math.min(5e-324 * half * half, 1e100) : 0);
  }
  if (frame.lower >= frame.origin) return;
  // With both signs of x an odd moment may be small by cancellation, but its error is that of its terms.
  for (let j = 1; j < count; j += 2) {
    const before = Math.abs(scaled[j - 1]);
    const after = j + 1 < count ? scaled[j + 1] : j > 1 && before > 0 ? (before * before) / scaled[j - 3] : 0;
    errors[j] = Math.max(errors[j], frame.precision * Math.sqrt(before * Math.abs(after)));
  }
}

/** Tests the moments in turn, and stops at the first that is not clearly inside moment space. */
function walk(count: number, frame: Frame, position: Position): void {
  const { norms, recurrence } = position;
  const { a, b } = recurrence;
  const laguerre = frame.laguerreScale > 0;
  const lower = (frame.lower - recurrence.origin) / recurrence.unit;
  const width = (frame.upper - frame.lower) / recurrence.unit;
  const hasLower = lower > -Infinity;
  const hasUpper = hasLower && width < Infinity;
  for (let i = 0; i <= count; i++) {
    square[i] = oldSquare[i] = cross[i] = nextCross[i] = lowerTest[i] = upperTest[i] = 0;
  }
  square[0] = 1;
  let lowerGap = norms[0];
  let range = width * norms[0];
  let canonical = 0;
  let zeta = 0;
  let spread = 0;
  for (let j = 1; j < count; j++) {
    const k = j >> 1;
    const odd = (j & 1) === 1;
    if (odd) {
      timesX(square, j - 1, laguerre);
      for (let i = 0; i <= j; i++) nextCross[i] = product[i] - a[k] * square[i] - b[k] * cross[i];
      if (hasLower) {
        for (let i = 0; i <= j; i++) {
          lowerTest[i] = product[i] - (lower + 2 * zeta) * square[i] - 2 * b[k] * cross[i] + zeta * zeta * lowerTest[i];
        }
        zeta = a[k] - lower - zeta;
        lowerGap = norms[k] * zeta;
      }
      spread = Math.max(spread, Math.sqrt(b[k]), Math.abs(a[k] - a[0]));
    } else {
      advanceSquare(k, laguerre, position);
      zeta = norms[k] / lowerGap;
      lowerGap = norms[k];
    }
    const test = odd ? lowerTest : square;
    let lowerNoise = -1;
    let upperNoise = -1;
    let upperGap = 0;
    if (hasLower || !odd) {
      measureNoise(test, j);
      lowerNoise = found.noise;
    }
    if (hasUpper) {
      const before = odd ? square : lowerTest;
      const ofLower = width * (1 - canonical) ** 2;
      const ofUpper = width * canonical ** 2;
      for (let i = 0; i <= j; i++) upperTest[i] = ofLower * before[i] + ofUpper * upperTest[i] - test[i];
      measureNoise(upperTest, j);
      upperNoise = found.noise;
      upperGap = range - lowerGap;
      canonical = lowerGap / range;
      range = width * canonical * upperGap;
    }
    const naturalSize = odd ? norms[k] * spread : norms[k - 1] * spread * spread;
    const nearLower = !(lowerGap > lowerNoise);
    const nearUpper = !(upperGap > upperNoise);
    let lostNode = false;
    if (odd && k > 0) {
      measureNoise(nextCross, j);
      lostNode = !(found.noise < naturalSize);
    }
    if (!nearLower && !nearUpper && !lostNode) {
      const size = odd ? Math.abs(a[k]) : Math.sqrt(b[k]);
      if (size < HUGE && size * recurrence.unit < HUGE * HUGE) continue;
      position.interior = j;
      position.status = ROUNDING;
      return;
    }

    position.interior = j;
    if ((nearLower && lowerGap < -lowerNoise) || (nearUpper && upperGap < -upperNoise)) {
      const low = nearLower && lowerGap < -lowerNoise;
      found.excess = low ? lowerGap : -upperGap;
      blame(position, j, low ? "low" : "high");
      return;
    }
    const noise = nearLower ? lowerNoise : upperNoise;
    position.onBoundary = !lostNode && (j <= 2 || noise < SHARP * naturalSize);
    const matched = Math.abs(nearLower ? lowerGap : upperGap) <= MATCH * errors[j];
    position.status = position.onBoundary && matched ? BOUNDARY : ROUNDING;
    if (position.onBoundary) position.ends = nearLower ? (odd ? LOWER_END : 0) : odd ? UPPER_END : BOTH_ENDS;
    found.lower = lower;
    found.reach = Math.min(width, REACH * (Math.abs(a[0] - (hasLower ? lower : 0)) + spread));
    found.slack = 2 * (lostNode ? norms[k] : noise);
    checkRest(lostNode ? square : nearLower ? test : upperTest, lostNode ? j - 1 : j, count, laguerre, position);
    return;
  }
}

/** From p[k−1]² to p[k]². */
function advanceSquare(k: number, laguerre: boolean, { recurrence }: Position): void {
  const a = recurrence.a[k - 1];
  const b = recurrence.b[k - 1];
  for (let i = 0; i < 2 * k; i++) cross[i] = nextCross[i] - b * cross[i];
  timesX(cross, 2 * k - 1, laguerre);
  for (let i = 0; i <= 2 * k; i++) {
    const next = product[i] - a * cross[i] + b * b * oldSquare[i];
    oldSquare[i] = square[i];
    square[i] = next;
    cross[i] = nextCross[i];
  }
}

/** Where the integral of `test` is next to zero, so must be those of x `test`, x² `test` and so on. Overwrites `test`. */
function checkRest(test: Float64Array, degree: number, count: number, laguerre: boolean, position: Position): void {
  const hasLower = found.lower > -Infinity;
  const shift = hasLower ? found.lower : 0;
  let slack = found.slack;
  for (let j = degree + 1; j < count; j++) {
    timesX(test, j - 1, laguerre);
    let integral = 0;
    for (let i = 0; i <= j; i++) {
      test[i] = product[i] - shift * test[i];
      integral += test[i] * position.moments[i];
    }
    measureNoise(test, j);
    slack *= found.reach;
    if (Math.abs(integral) > Math.min(found.noise, MATCH * errors[j])) position.status = ROUNDING;
    if (Math.abs(integral) <= found.noise) continue;
    const wrongSign = integral < 0 && (hasLower || (j - degree) % 2 === 0);
    if (wrongSign || Math.abs(integral) > found.noise + slack) {
      found.excess = integral;
      blame(position, j, "fixed");
      return;
    }
  }
}

/** Leaves x times the polynomial in `product`. */
function timesX(polynomial: Float64Array, degree: number, laguerre: boolean): void {
  product[0] = 0;
  for (let i = 0; i <= degree; i++) product[i + 1] = polynomial[i];
  if (!laguerre) return;
  for (let i = 0; i <= degree; i++) product[i] += (2 * i + 1) * polynomial[i] + (i + 1) * (i + 1) * polynomial[i + 1];
}

function measureNoise(polynomial: Float64Array, degree: number): void {
  let noise = 0;
  for (let i = 0; i <= degree; i++) noise += Math.abs(polynomial[i]) * errors[i];
  found.noise = noise;
}
