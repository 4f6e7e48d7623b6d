// From measured points to the one problem that every method solves: S with particular variances.

import { type Cloud, type Method, NoFit, type Points, type Settings } from "./types";

export interface Problem {
  cloud: Cloud;
  method: Method;
  /** Whether the variances are the stated ones, and not only in proportion. */
  stated: boolean;
  originX: number;
  originY: number;
  unitX: number;
  unitY: number;
  /** Indices of the points with no uncertainty at all. The line passes through them. */
  exact: number[];
  typicalUy: number;
}

const positive = (value: number) => value > 0;

export function rootMeanSquare(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / (values.length || 1));
}

function mean(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[0];
  return values[0] + sum / values.length;
}

export function chosenMethod(points: Points, asked: Settings["method"]): Method {
  if (asked !== "auto") return asked;
  if (points.ux.some(positive)) return "york";
  return points.uy.some(positive) ? "wls" : "ols";
}

function assumed(points: Points, method: Method, ratio: number | null): Points {
  const all = (value: number) => new Float64Array(points.x.length).fill(value);
  if (method === "york") return points;
  const plain = { ...points, ux: all(0), rho: all(0) };
  if (method === "wls") return plain;
  if (method === "ols") return { ...plain, uy: all(1) };
  if (method === "orthogonal") return { ...plain, ux: all(1), uy: all(1) };
  if (ratio !== null) return { ...plain, ux: all(1), uy: all(ratio) };
  return { ...plain, ux: all(rootMeanSquare(points.ux)), uy: all(rootMeanSquare(points.uy)) };
}

function shifted(values: Float64Array, origin: number): [Float64Array, number] {
  const moved = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) moved[i] = values[i] - origin;
  // A power of two divides without rounding.
  const unit = 2 ** Math.round(Math.log2(rootMeanSquare(moved) || 1));
  for (let i = 0; i < values.length; i++) moved[i] /= unit;
  return [moved, unit];
}

export function problemOf(points: Points, settings: Settings): Problem {
  const method = chosenMethod(points, settings.method);
  const { ux, uy, rho } = assumed(points, method, settings.ratio);
  const n = ux.length;
  if (n === 0) throw new NoFit("There are no points to fit.");
  const exact: number[] = [];
  for (let i = 0; i < n; i++) if (ux[i] === 0 && uy[i] === 0) exact.push(i);
  if (exact.length === n) throw new NoFit("This method needs uncertainties, and there are none.");

  const pin = settings.through ?? (exact.length ? [points.x[exact[0]], points.y[exact[0]]] : null);
  if (pin && exact.some((i) => points.x[i] !== pin[0] || points.y[i] !== pin[1])) {
    throw new NoFit("Only one point can be free of uncertainty.");
  }
  const [originX, originY] = pin ?? [mean(points.x), mean(points.y)];
  const [x, unitX] = shifted(points.x, originX);
  const [y, unitY] = shifted(points.y, originY);
  if (x.every((value) => value === (pin ? 0 : x[0]))) {
    throw new NoFit("A line needs points at two different x.");
  }

  const varX = new Float64Array(n);
  const varY = new Float64Array(n);
  const covXY = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    varX[i] = (ux[i] / unitX) ** 2;
    varY[i] = (uy[i] / unitY) ** 2;
    covXY[i] = rho[i] * (ux[i] / unitX) * (uy[i] / unitY);
  }
  // An exact point sits at the origin and adds nothing to any sum, given a finite weight.
  for (const i of exact) varY[i] = 1;
  const cloud = { x, y, varX, varY, covXY, pinned: pin !== null };
  const stated = method === "york" || method === "wls";
  return {
    cloud,
    method,
    stated,
    originX,
    originY,
    unitX,
    unitY,
    exact,
    typicalUy: rootMeanSquare(uy),
  };
}
