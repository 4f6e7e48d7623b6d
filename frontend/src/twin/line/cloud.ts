// From weighted points to the one problem that every method solves: S with particular variances.

import { NoFit, type Settings } from "../types";
import { rootMeanSquare, type Weighted } from "../weights";

/** Points with the variances that a method assumes, about an origin and in units of their spread. */
export interface Cloud {
  x: Float64Array;
  y: Float64Array;
  varX: Float64Array;
  varY: Float64Array;
  covXY: Float64Array;
  /** Whether the line must pass through the origin of these coordinates. */
  pinned: boolean;
}

export interface Problem {
  cloud: Cloud;
  originX: number;
  originY: number;
  unitX: number;
  unitY: number;
}

function mean(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[0];
  return values[0] + sum / values.length;
}

/** Fills `moved`, and gives its unit. */
function shift(values: Float64Array, origin: number, moved: Float64Array): number {
  for (let i = 0; i < values.length; i++) moved[i] = values[i] - origin;
  // A power of two divides without rounding.
  const unit = 2 ** Math.round(Math.log2(rootMeanSquare(moved) || 1));
  const factor = 1 / unit;
  for (let i = 0; i < values.length; i++) moved[i] *= factor;
  return unit;
}

export function problemOf(points: Weighted, through: Settings["through"]): Problem {
  const { ux, uy, rho, exact } = points;
  const n = ux.length;
  const pin = through ?? (exact.length ? [points.x[exact[0]], points.y[exact[0]]] : null);
  const [originX, originY] = pin ?? [mean(points.x), mean(points.y)];
  const [x, y, varX, varY, covXY] = Array.from({ length: 5 }, () => new Float64Array(n));
  const unitX = shift(points.x, originX, x);
  const unitY = shift(points.y, originY, y);
  if (x.every((value) => value === (pin ? 0 : x[0]))) throw new NoFit("no_fit.one_x");

  const [perX, perY] = [1 / unitX, 1 / unitY];
  for (let i = 0; i < n; i++) {
    const across = ux[i] * perX;
    const up = uy[i] * perY;
    varX[i] = across * across;
    varY[i] = up * up;
    covXY[i] = rho[i] * across * up;
  }
  // An exact point sits at the origin and adds nothing to any sum, given a finite weight.
  for (const i of exact) varY[i] = 1;
  const cloud = { x, y, varX, varY, covXY, pinned: pin !== null };
  return { cloud, originX, originY, unitX, unitY };
}
