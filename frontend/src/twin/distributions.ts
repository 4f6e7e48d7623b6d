// The two distributions that the screen needs: χ² for the verdict and Student's t for the band.

function logGamma(z: number): number {
  if (z < 20) return logGamma(z + 1) - Math.log(z);
  const t = 1 / (z * z);
  const series = (1 / 12 - t * (1 / 360 - t * (1 / 1260 - t / 1680))) / z;
  return (z - 0.5) * Math.log(z) - z + 0.5 * Math.log(2 * Math.PI) + series;
}

/** The chance of a χ² at least this large. */
export function pValue(chi2: number, dof: number): number {
  const a = dof / 2;
  const x = chi2 / 2;
  if (!(x > 0)) return 1;
  const front = Math.exp(a * Math.log(x) - x - logGamma(a));
  if (x < a + 1) {
    let sum = 0;
    for (let k = 1, term = 1 / a; term > 1e-17 * sum; term *= x / (a + k++)) sum += term;
    return 1 - front * sum;
  }
  // Legendre's continued fraction, from the far end.
  let tail = 0;
  for (let k = 120 + Math.ceil(6 * Math.sqrt(a)); k > 0; k--) {
    tail = (k * (a - k)) / (x + 2 * k + 1 - a + tail);
  }
  return front / (x + 1 - a + tail);
}

/** The regularised incomplete beta function, by the continued fraction of DLMF 8.17.22. */
function beta(x: number, a: number, b: number): number {
  if (x > (a + 1) / (a + b + 2)) return 1 - beta(1 - x, b, a);
  let tail = 0;
  for (let k = 200; k > 0; k--) {
    const j = Math.floor(k / 2);
    const top = k % 2 ? -(a + j) * (a + b + j) : j * (b - j);
    tail = (top * x) / ((a + k - 1) * (a + k)) / (1 + tail);
  }
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta) / a / (1 + tail);
}

/** The chance of a deviation of more than k·u, to either side. */
export const twoSidedChance = (k: number, dof: number) =>
  dof > 1e7 ? pValue(k * k, 1) : beta(dof / (dof + k * k), dof / 2, 0.5);

let last = { level: 0, dof: 0, factor: 0 };

/** k such that ± k·u holds this probability: Student's, or with no end of `dof` the normal one. */
export function coverageFactor(level: number, dof: number): number {
  if (last.level === level && last.dof === dof) return last.factor;
  let low = 0;
  let high = 1e4;
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (twoSidedChance(middle, dof) > 1 - level) low = middle;
    else high = middle;
  }
  last = { level, dof, factor: high };
  return high;
}
