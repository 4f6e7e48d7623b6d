// The line through very many points, by Newton's steps from the last one. A search of all
// directions would take several frames, and is left to Python. Each step is one pass over the points.

import type { Points, Straight } from "../types";
import { weightOf } from "../weights";
import { inverse, type Matrix, type Solved } from "./covariance";

const MOST_STEPS = 8;

/** The sums of docs/methods.md about a line. It also fills in each r·√w and X. */
function sumsAbout(
  line: Straight,
  points: Points,
  normalized: Float64Array,
  adjusted: Float64Array,
) {
  const { x, y, ux, uy, rho } = points;
  const { slope: m, centreX, centreY } = line;
  const sums = new Float64Array(9);
  for (let i = 0; i < x.length; i++) {
    const varX = ux[i] * ux[i];
    const varY = uy[i] * uy[i];
    const c = rho[i] * ux[i] * uy[i];
    const w = weightOf(varX, varY, c, m);
    const dx = x[i] - centreX;
    const r = y[i] - centreY - m * dx;
    const wr = w * r;
    const q = wr * (m * varX - c);
    const f = dx + 2 * q;
    sums[0] += w;
    sums[1] += w * f;
    sums[2] += w * f * f - wr * wr * varX;
    sums[3] += w * (dx + q);
    sums[4] += w * (dx + q) * (dx + q);
    sums[5] += wr;
    sums[6] += wr * (dx + q);
    sums[7] += wr * r;
    sums[8] += wr * wr * w * (varX * varY - c * c);
    normalized[i] = r * Math.sqrt(w);
    adjusted[i] = x[i] + q;
  }
  return sums;
}

function sandwiched(h: Matrix, { bb, bm, mm }: Matrix): Matrix {
  const product = (a: number[], b: number[]) =>
    a[0] * b[0] * bb + (a[0] * b[1] + a[1] * b[0]) * bm + a[1] * b[1] * mm;
  const [first, second] = [
    [h.bb, h.bm],
    [h.bm, h.mm],
  ];
  return { bb: product(first, first), bm: product(first, second), mm: product(second, second) };
}

/** With `pinned`, the line keeps to the centre of `start`. Null if the steps find no minimum. */
export function solvedNear(points: Points, start: Straight, pinned: boolean): Solved | null {
  const n = points.x.length;
  const [normalizedResiduals, adjustedX] = [new Float64Array(n), new Float64Array(n)];
  let [line, last] = [start, Infinity];
  for (let step = 0; step < MOST_STEPS; step++) {
    const sums = sumsAbout(line, points, normalizedResiduals, adjustedX);
    const [w, wf, wff, wx, wxx, wr, wrx, s, along] = sums;
    const h = inverse({ bb: w, bm: wf, mm: wff }, pinned);
    if (!(h.mm > 0 && s <= last * (1 + 1e-9))) break;
    const [lift, turn] = [h.bb * wr + h.bm * wrx, h.bm * wr + h.mm * wrx];
    line = { ...line, slope: line.slope + turn, centreY: line.centreY + lift };
    last = s;
    // What S would gain, which is the square of the step in units of the line's uncertainty.
    if (lift * wr + turn * wrx > (1e-11 * s) / n) continue;
    const covariances = {
      propagation: sandwiched(h, { bb: w, bm: wx, mm: wxx + along }),
      adjusted: inverse({ bb: w, bm: wx, mm: wxx }, pinned),
      curvature: h,
    };
    return { line, s, covariances, shared: [], normalizedResiduals, adjustedX };
  }
  return null;
}
