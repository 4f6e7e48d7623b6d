// All that the top half shows, as one immutable value. It mirrors the session's state in Python.

import type { Style } from "../rounding";
import type { Points, Settings, SharedError, Summary } from "../twin/types";
import type { Quantity } from "./axes";

export const FIELDS = ["x", "y", "ux", "uy"] as const;
export type Field = (typeof FIELDS)[number];

export interface Names {
  x: Quantity;
  y: Quantity;
  slopeUnit: string;
}

/** The rows of the table. One that gives no point yet has NaN for x and y. */
export interface Measured extends Points {
  shared: SharedError[];
  names: Names;
}

export interface View {
  bandLevel: number;
  overlays: string[];
  pins: boolean;
}

export interface Pin {
  name: string;
  fit: Summary | null;
  whatIf: boolean;
  xUnit: string;
  yUnit: string;
  slopeUnit: string;
}

export interface Warning {
  code: string;
  message: string;
  points: number[];
}

/** What Python made of exactly these points and settings. */
export interface Confirmed {
  fit: Summary | null;
  measuredFit: Summary | null;
  refusal: string;
}

export interface Scene {
  measured: Measured;
  /** The rows with their what-ifs, then the added points. */
  points: Points;
  leftOut: ReadonlyMap<number, string>;
  settings: Settings;
  /** Null from an edit until Python has answered it. The warnings are then the previous ones. */
  confirmed: Confirmed | null;
  warnings: Warning[];
  pins: Pin[];
  view: View;
  style: Style;
  selection: number[];
  /** Python's token for what the points' indices mean. */
  layout: string;
  canUndo: boolean;
  canRedo: boolean;
}

export const isPoint = (scene: Scene, row: number) => Number.isFinite(scene.points.x[row]);
export const isAdded = (scene: Scene, row: number) => row >= scene.measured.x.length;

export function mapped(points: Points, change: (values: Float64Array) => Float64Array): Points {
  const { x, y, ux, uy, rho } = points;
  return { x: change(x), y: change(y), ux: change(ux), uy: change(uy), rho: change(rho) };
}

/** The indices, below `count`, that pass the test. */
export function rowsWhere(count: number, test: (row: number) => boolean): number[] {
  const rows = [];
  for (let row = 0; row < count; row++) if (test(row)) rows.push(row);
  return rows;
}

export const usedRows = ({ x }: Points, leftOut: Scene["leftOut"]) =>
  rowsWhere(x.length, (row) => !Number.isNaN(x[row]) && !(leftOut.size && leftOut.has(row)));

export function picked(values: Float64Array, rows: number[]): Float64Array {
  const chosen = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) chosen[i] = values[rows[i]];
  return chosen;
}
