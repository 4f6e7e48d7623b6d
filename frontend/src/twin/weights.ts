// The uncertainties that a method takes the points to have, and the errors that they share.

import {
  type Method,
  NoFit,
  type Points,
  type Sample,
  type Settings,
  type SharedError,
  type Source,
} from "./types";

export function rootMeanSquare(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / (values.length || 1));
}

export const norm = (values: number[]) => Math.hypot(...values);

export function anyOf(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i]) return true;
  return false;
}

/** Where no method is named, all that is stated is used. */
export function methodFor({ ux, uy }: Points, { method }: Settings): Method {
  if (method) return method;
  const xUncertain = anyOf(ux);
  const believesStated = xUncertain || anyOf(uy);
  return { xUncertain, believesStated, usesCorrelations: xUncertain, takesRatio: false };
}

const constants = new Map<number, Float64Array>();

/** A column of one value, which nothing writes to. Making one for each fit would slow a drag. */
function constant(value: number, length: number): Float64Array {
  if (value !== 0 && value !== 1) return new Float64Array(length).fill(value);
  const known = constants.get(value);
  const column = known && known.length >= length ? known : new Float64Array(length).fill(value);
  constants.set(value, column);
  return column.subarray(0, length);
}

function assumed(points: Points, method: Method, ratio: number | null): Points {
  const all = (value: number) => constant(value, points.x.length);
  const rho = method.usesCorrelations ? points.rho : all(0);
  if (method.believesStated) return { ...points, ux: method.xUncertain ? points.ux : all(0), rho };
  let [ux, uy] = [method.xUncertain ? 1 : 0, 1];
  if (method.takesRatio) {
    [ux, uy] = ratio === null ? [rootMeanSquare(points.ux), rootMeanSquare(points.uy)] : [1, ratio];
  }
  return { ...points, ux: all(ux), uy: all(uy), rho };
}

function exactRows(ux: Float64Array, uy: Float64Array): number[] {
  const rows = [];
  for (let i = 0; i < ux.length; i++) if (uy[i] === 0 && ux[i] === 0) rows.push(i);
  return rows;
}

export interface Weighted extends Points {
  method: Method;
  /** Indices of the points with no uncertainty at all. The fit passes through them. */
  exact: number[];
}

export function weighted(points: Points, settings: Settings): Weighted {
  const method = methodFor(points, settings);
  const taken = assumed(points, method, settings.ratio);
  const { x, y, ux, uy } = taken;
  if (x.length === 0) throw new NoFit("no_fit.no_points");
  const exact = exactRows(ux, uy);
  if (exact.length === x.length || (!method.believesStated && settings.scale === false)) {
    throw new NoFit("no_fit.no_uncertainty");
  }
  const [pinX, pinY] = settings.through ?? [x[exact[0]], y[exact[0]]];
  if (exact.some((i) => x[i] !== pinX || y[i] !== pinY)) throw new NoFit("no_fit.exact_points");
  return { ...taken, method, exact };
}

/** Whether the size of the uncertainties is to come from the scatter. */
export const isScaled = (method: Method, settings: Settings) =>
  !method.believesStated || settings.scale === true;

export const offsetAt = (offset: SharedError["xOffset"], i: number) =>
  typeof offset === "number" ? offset : offset[i];

export const ownSources = (group: Sample["key"], count: number, dof: number): Source[] =>
  Array.from({ length: count }, (_, k) => ({ key: `${group}:${k}`, group, dof }));

/** An error whose size is known exactly, and which is the same wherever its name is. */
export const knownSource = (key: string): Source => ({ key, group: key, dof: Infinity });

/** One over the effective variance, where the fit has the slope m. */
export function weightOf(varX: number, varY: number, covXY: number, m: number): number {
  const variance = varY + m * (m * varX - 2 * covXY);
  // Keeps the weight finite where the fit runs along a point's only error bar.
  const least = 1e-16 * Math.abs(m * covXY) + 1e-40 * varX;
  return 1 / Math.max(variance, least);
}
