// All that the plot shows, as one immutable value. It mirrors the session's state in Python.

import type { Style } from "../rounding";
import type { Agreement, Recipe } from "../twin/quantities";
import type { Method, Model, Points, Settings, SharedError, Summary } from "../twin/types";

export const FIELDS = ["x", "y", "ux", "uy"] as const;
export type Field = (typeof FIELDS)[number];

export interface Label {
  name: string;
  unit: string;
}

/** The column whose uncertainty a slider sets, which a formula may carry to the axis. */
export interface SliderColumn extends Label {
  /** For each row, the axis's u for a u of one in the column. Null where the two are the same. */
  gain: Float64Array | null;
  /** Whether it has no uncertainty but a slider's, so that the slider gives measured data. */
  open: boolean;
}

/** The rows of the table. One that gives no point yet has NaN for x and y. */
export interface Measured extends Points {
  shared: SharedError[];
  /** How many readings a typical point's y is the mean of. */
  readings: number;
  sliders: Record<"ux" | "uy", SliderColumn>;
}

/** The lowest and the highest x of a fit, both included. Null leaves that end open. */
export type Limits = [low: number | null, high: number | null];

export interface Series {
  name: string;
  /** The series whose measurements these are. A copy differs from it in name and range alone. */
  original: number;
  measured: Measured;
  /** The rows with their what-ifs, then the added points. */
  points: Points;
  leftOut: ReadonlyMap<number, string>;
  range: Limits | null;
  /** The points that warnings speak of. They stay until Python has answered an edit. */
  warned: number[];
}

export interface View {
  bandLevel: number;
  overlays: string[];
  pins: boolean;
  logX: boolean;
  logY: boolean;
}

export interface NamedMethod extends Method {
  name: string;
  label: string;
}

export interface Pin {
  name: string;
  whatIf: boolean;
  /** Those of the axes that it was made on. */
  units: [x: string, y: string];
  method: string;
  model: Model;
  fit: Summary | null;
}

export interface Valued {
  value: number;
  u: number;
  agreement: Agreement | null;
}

/** A derived quantity, as the active series has it. */
export interface Derived extends Label {
  accepted: { value: number; u: number } | null;
  /** Null if only Python can work it out. */
  recipe: Recipe | null;
}

/** What Python made of exactly these points and settings. */
export interface Confirmed {
  series: { fit: Summary | null; measuredFit: Summary | null; refusal: string }[];
}

/** The derived quantities of one series, with Python's last values for them. */
export type DerivedOfSeries = (Derived & { now: Valued | null; measured: Valued | null })[];

export interface Scene {
  series: Series[];
  active: number;
  names: Record<"x" | "y", Label>;
  model: Model;
  /** Whether the model is the straight line, be it with a parameter fixed or bounded. */
  isLine: boolean;
  settings: Settings;
  methods: NamedMethod[];
  /** Null from an edit until Python has answered it. */
  confirmed: Confirmed | null;
  derived: DerivedOfSeries[];
  pins: Pin[];
  view: View;
  style: Style;
  /** Translations of the entries in eivwidgets/messages/english/plot.toml. */
  words: Record<string, string>;
  /** Rows of the active series. */
  selection: number[];
  /** Python's token for what the points' indices mean. */
  layout: string;
  canUndo: boolean;
  canRedo: boolean;
}

/** One point of one series. */
export interface Spot {
  series: number;
  row: number;
}

export type Rows = number[] | Int32Array;

export const activeOf = (scene: Scene) => scene.series[scene.active];
export const isPoint = ({ points }: Series, row: number) => Number.isFinite(points.x[row]);
export const isAdded = ({ measured }: Series, row: number) => row >= measured.x.length;
export const countOf = ({ series }: Scene) =>
  series.reduce((n, { points }) => n + points.x.length, 0);

/** As in eivwidgets/data/subsets.py, an end holds a value that only rounding has moved. */
export function endsOf(range: Limits | null): [number, number] {
  const [low, high] = [range?.[0] ?? -Infinity, range?.[1] ?? Infinity];
  return [low - 4 * Number.EPSILON * Math.abs(low), high + 4 * Number.EPSILON * Math.abs(high)];
}

export function isOutside({ points, range }: Series, row: number): boolean {
  const [low, high] = endsOf(range);
  return points.x[row] < low || points.x[row] > high;
}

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

function rowsWithin(x: Float64Array, low: number, high: number): Int32Array {
  const rows = new Int32Array(x.length);
  let count = 0;
  for (let row = 0; row < x.length; row++) if (x[row] >= low && x[row] <= high) rows[count++] = row;
  return rows.subarray(0, count);
}

// A slider asks again and again for the same rows.
const lastRows = new WeakMap<
  Float64Array,
  Pick<Series, "leftOut" | "range"> & { rows: Int32Array }
>();

/** The points that a fit takes. */
export function usedRows({ leftOut, range }: Series, { x }: Points): Int32Array {
  const last = lastRows.get(x);
  if (last?.leftOut === leftOut && last.range === range) return last.rows;
  const places = leftOut.size ? x.slice() : x;
  for (const row of leftOut.keys()) places[row] = Number.NaN;
  const rows = rowsWithin(places, ...endsOf(range));
  lastRows.set(x, { leftOut, range, rows });
  return rows;
}

export function picked(values: Float64Array, rows: Rows): Float64Array {
  const chosen = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) chosen[i] = values[rows[i]];
  return chosen;
}

export function extended(values: Float64Array, more: ArrayLike<number>): Float64Array {
  const all = new Float64Array(values.length + more.length);
  all.set(values);
  all.set(more, values.length);
  return all;
}
