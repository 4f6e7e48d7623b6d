// S as a function of the slope alone, each slope taking its own best intercept.

import { weightOf } from "../weights";
import type { Cloud } from "./cloud";

export interface Profile {
  slope: number;
  s: number;
  /** Half the first and half the second derivative of S. */
  gradient: number;
  curvature: number;
  /** The weighted centre, through which the line passes. */
  centreX: number;
  centreY: number;
  /** The change of slope over which some point's weight changes appreciably. */
  reach: number;
}

/** `w` is scratch space of one number a point, and is left holding the weights. */
export function profile(cloud: Cloud, m: number, w: Float64Array): Profile {
  const { x, y, varX, varY, covXY, pinned } = cloud;
  const n = x.length;
  let heaviest = 0;
  let greatest = 0;
  let sharpest = 0;
  for (let i = 0; i < n; i++) {
    const weight = weightOf(varX[i], varY[i], covXY[i], m);
    w[i] = weight;
    if (weight > greatest) {
      heaviest = i;
      greatest = weight;
    }
    if (weight * varX[i] > sharpest) sharpest = weight * varX[i];
  }

  // Measured from the heaviest point, whose tiny residual would otherwise be lost to rounding.
  const x0 = pinned ? 0 : x[heaviest];
  const y0 = pinned ? 0 : y[heaviest];
  let sumW = 0;
  let meanX = 0;
  let meanY = 0;
  if (!pinned) {
    for (let i = 0; i < n; i++) {
      sumW += w[i];
      meanX += w[i] * (x[i] - x0);
      meanY += w[i] * (y[i] - y0);
    }
    meanX /= sumW;
    meanY /= sumW;
  }

  let s = 0;
  let gradient = 0;
  let sumWF = 0;
  let curvature = 0;
  for (let i = 0; i < n; i++) {
    const dx = x[i] - x0 - meanX;
    const r = y[i] - y0 - meanY - m * dx;
    const wr = w[i] * r;
    const q = wr * (m * varX[i] - covXY[i]);
    const f = dx + 2 * q;
    s += wr * r;
    gradient -= wr * (dx + q);
    sumWF += w[i] * f;
    curvature += w[i] * f * f - wr * wr * varX[i];
  }
  if (!pinned) curvature -= (sumWF * sumWF) / sumW;
  const reach = 1 / Math.sqrt(sharpest);
  return { slope: m, s, gradient, curvature, centreX: x0 + meanX, centreY: y0 + meanY, reach };
}
