// The uncertainty of the line, in the cloud's coordinates and about its weighted centre.

import type { Convention, Straight } from "../types";
import type { Cloud } from "./cloud";
import type { Profile } from "./profile";

/** A symmetric matrix in the order (b, m), where b is the line's height at the centre. */
export interface Matrix {
  bb: number;
  bm: number;
  mm: number;
}

/** How (b, m) moves when each point moves by (dx, dy), to first order. */
export type Response = (dx: (i: number) => number, dy: (i: number) => number) => [number, number];

export function inverse({ bb, bm, mm }: Matrix, pinned: boolean): Matrix {
  if (pinned) return { bb: 0, bm: 0, mm: 1 / mm };
  const reduced = mm - (bm * bm) / bb;
  return { bb: 1 / bb + (bm / bb) ** 2 / reduced, bm: -bm / bb / reduced, mm: 1 / reduced };
}

/** A line at its minimum, in the data's own units, before any scaling to the scatter. */
export interface Solved {
  line: Straight;
  s: number;
  covariances: Record<Convention, Matrix>;
  /** What each shared error does to the height at the centre, and to the slope. */
  shared: [height: number, slope: number][];
  normalizedResiduals: Float64Array;
  adjustedX: Float64Array;
}

export interface Analysis {
  covariances: Record<Convention, Matrix>;
  response: Response;
  /** r and q of each point. */
  residuals: Float64Array;
  shifts: Float64Array;
}

export function analyse(cloud: Cloud, line: Profile, w: Float64Array): Analysis {
  const { x, y, varX, varY, covXY, pinned } = cloud;
  const { slope: m, centreX, centreY } = line;
  const n = x.length;
  const r = new Float64Array(n);
  const q = new Float64Array(n);
  const f = new Float64Array(n);
  const hessian = { bb: 0, bm: 0, mm: 0 };
  const normal = { bb: 0, bm: 0, mm: 0 };
  for (let i = 0; i < n; i++) {
    const dx = x[i] - centreX;
    r[i] = y[i] - centreY - m * dx;
    q[i] = w[i] * r[i] * (m * varX[i] - covXY[i]);
    f[i] = dx + 2 * q[i];
    hessian.bb += w[i];
    hessian.bm += w[i] * f[i];
    hessian.mm += w[i] * (f[i] * f[i] - w[i] * r[i] * r[i] * varX[i]);
    normal.bm += w[i] * (dx + q[i]);
    normal.mm += w[i] * (dx + q[i]) * (dx + q[i]);
  }
  normal.bb = hessian.bb;
  const h = inverse(hessian, pinned);

  const propagation = { bb: 0, bm: 0, mm: 0 };
  for (let i = 0; i < n; i++) {
    // A point's error, split into the part that changes r and the part along the line. The two
    // are independent, so their terms add and cannot cancel.
    const adjusted = f[i] - q[i];
    const lift = h.bb + h.bm * adjusted;
    const turn = h.bm + h.mm * adjusted;
    const determinant = varX[i] * varY[i] - covXY[i] * covXY[i];
    const along = determinant > 0 ? w[i] * r[i] * (w[i] * r[i]) * w[i] * determinant : 0;
    propagation.bb += w[i] * lift * lift + along * h.bm * h.bm;
    propagation.bm += w[i] * lift * turn + along * h.bm * h.mm;
    propagation.mm += w[i] * turn * turn + along * h.mm * h.mm;
  }

  const response: Response = (dx, dy) => {
    let first = 0;
    let second = 0;
    for (let i = 0; i < n; i++) {
      const dr = dy(i) - m * dx(i);
      first += w[i] * dr;
      second += w[i] * (f[i] * dr + r[i] * dx(i));
    }
    return [h.bb * first + h.bm * second, h.bm * first + h.mm * second];
  };
  const covariances = { propagation, adjusted: inverse(normal, pinned), curvature: h };
  return { covariances, response, residuals: r, shifts: q };
}
