/** `factorLu` for the matrix `re` + i `im`. The diagonal of U is stored inverted. */
export function factorComplexLu(n: number, re: Float64Array, im: Float64Array, pivots: Int32Array): boolean {
  for (let k = 0; k < n; k++) {
    const top = k * n;
    let largest = 0;
    for (let i = k; i < n; i++) {
      const size = Math.abs(re[i * n + k]) + Math.abs(im[i * n + k]);
      if (size > largest) {
        largest = size;
        pivots[k] = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    if (pivots[k] !== k) {
      swapRows(re, top, pivots[k] * n, n);
      swapRows(im, top, pivots[k] * n, n);
    }
    const x = re[top + k] / largest;
    const y = im[top + k] / largest;
    const inverseRe = x / ((x * x + y * y) * largest);
    const inverseIm = -y / ((x * x + y * y) * largest);
    re[top + k] = inverseRe;
    im[top + k] = inverseIm;
    for (let row = top + n; row < n * n; row += n) {
      const factorRe = re[row + k] * inverseRe - im[row + k] * inverseIm;
      const factorIm = re[row + k] * inverseIm + im[row + k] * inverseRe;
      re[row + k] = factorRe;
      im[row + k] = factorIm;
      if (factorRe === 0 && factorIm === 0) continue;
      for (let j = k + 1; j < n; j++) {
        const aboveRe = re[top + j];
        const aboveIm = im[top + j];
        re[row + j] -= factorRe * aboveRe - factorIm * aboveIm;
        im[row + j] -= factorRe * aboveIm + factorIm * aboveRe;
      }
    }
  }
  return true;
}

function swapRows(a: Float64Array, first: number, second: number, length: number): void {
  for (let j = 0; j < length; j++) {
    const held = a[first + j];
    a[first + j] = a[second + j];
    a[second + j] = held;
  }
}

export function solveComplexLu(
  n: number,
  re: Float64Array,
  im: Float64Array,
  pivots: Int32Array,
  bRe: Float64Array,
  bIm: Float64Array,
): void {
  for (let i = 0; i < n; i++) {
    swapRows(bRe, i, pivots[i], 1);
    swapRows(bIm, i, pivots[i], 1);
    for (let j = 0, at = i * n; j < i; j++, at++) {
      bRe[i] -= re[at] * bRe[j] - im[at] * bIm[j];
      bIm[i] -= re[at] * bIm[j] + im[at] * bRe[j];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    const diagonal = i * n + i;
    let x = bRe[i];
    let y = bIm[i];
    for (let j = i + 1, at = diagonal + 1; j < n; j++, at++) {
      x -= re[at] * bRe[j] - im[at] * bIm[j];
      y -= re[at] * bIm[j] + im[at] * bRe[j];
    }
    bRe[i] = x * re[diagonal] - y * im[diagonal];
    bIm[i] = x * im[diagonal] + y * re[diagonal];
  }
}
