// What each edit does to the scene. eivwidgets/widgets/gestures.py does the same to the session.

import type { Points, Settings } from "../twin/types";
import { anyOf, rootMeanSquare } from "../twin/weights";
import {
  activeOf,
  extended,
  FIELDS,
  type Field,
  isAdded,
  isPoint,
  type Limits,
  mapped,
  picked,
  type Rows,
  type Scene,
  type Series,
  usedRows,
  type View,
} from "./scene";

export type Values = Partial<Record<Field, number[]>>;

/** Those that name points or a range are of the active series. */
export type Edit =
  | ({ kind: "suppose"; points: number[] } & Values)
  | { kind: "size"; field: "ux" | "uy"; size: number; points: number[] | null }
  /** A measured uncertainty for a column that had none, in that column's unit. */
  | { kind: "give"; field: "ux" | "uy"; size: number }
  | { kind: "add"; x: number; y: number }
  | { kind: "leaveOut"; points: number[]; reason: string }
  | { kind: "putBack"; points: number[] }
  | { kind: "range"; range: Limits | null }
  | { kind: "through"; through: Settings["through"] }
  | { kind: "start"; values: Record<string, number> }
  /** `u` is null for a reading of y that is as uncertain as those behind the points. */
  | { kind: "keepReading"; given: "x" | "y"; value: number[]; u: number | null; near: number }
  | { kind: "keep" | "reset" | "undo" | "redo" | "pin" }
  | { kind: "unpin"; name: string }
  | { kind: "renamePin"; name: string; to: string }
  | { kind: "view"; view: Partial<View> }
  | { kind: "select"; points: number[] }
  | { kind: "activate"; index: number };

/** These are no steps for Undo, and change no result. */
export const onlyLooks = ({ kind }: Edit) => ["view", "select", "activate"].includes(kind);

const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

function supposed(points: Points, rows: Rows, field: Field, values: ArrayLike<number>): Points {
  if (rows.every((row, i) => points[field][row] === values[i])) return points;
  const column = points[field].slice();
  for (let i = 0; i < rows.length; i++) column[rows[i]] = values[i];
  return { ...points, [field]: column };
}

/** What a slider scales: the present uncertainties, or else the measured ones, or else ones. */
export function proportionsOf(series: Series, field: "ux" | "uy", rows: Rows): Float64Array {
  const present = picked(series.points[field], rows);
  if (anyOf(present)) return present;
  const measured = picked(series.measured[field], rows).map((u) => u || 0);
  return anyOf(measured) ? measured : measured.fill(1);
}

function sized(series: Series, field: "ux" | "uy", size: number, rows: Rows): Points {
  const shape = proportionsOf(series, field, rows);
  const { measured, points } = series;
  const column = points[field].slice();
  const isOther = spreadOver(column, rows, shape, size / rootMeanSquare(shape), measured[field]);
  return isOther ? { ...points, [field]: column } : points;
}

/** Puts the scaled shape into these rows of the column, and says whether that changed any. */
function spreadOver(
  column: Float64Array,
  rows: Rows,
  shape: Float64Array,
  factor: number,
  measured: Float64Array,
) {
  let isOther = false;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const then = row < measured.length ? measured[row] : 0;
    // Rounding must not leave a what-if behind when a slider returns to the measured value.
    const value = Math.abs(shape[i] * factor - then) <= 1e-12 * then ? then : shape[i] * factor;
    if (value !== column[row]) isOther = true;
    column[row] = value;
  }
  return isOther;
}

function given({ measured, points }: Series, field: "ux" | "uy", size: number): Partial<Series> {
  const { gain } = measured.sliders[field];
  const u = gain?.map((each) => each * size) ?? new Float64Array(measured.x.length).fill(size);
  if (u.every((each, row) => each === measured[field][row] || Number.isNaN(measured.x[row])))
    return {};
  const added = points[field].subarray(u.length);
  return {
    measured: { ...measured, [field]: u },
    points: { ...points, [field]: added.length ? extended(u, added) : u },
  };
}

function withAdded(series: Series, x: number, y: number): Points {
  const { points } = series;
  const rows = usedRows(series, points);
  const typical = (u: Float64Array) => extended(u, [rootMeanSquare(picked(u, rows))]);
  return {
    x: extended(points.x, [x]),
    y: extended(points.y, [y]),
    ux: typical(points.ux),
    uy: typical(points.uy),
    rho: extended(points.rho, [0]),
  };
}

/** An added point was never measured, and is simply removed. */
function leavingOut(series: Series, rows: number[], reason: string): Partial<Series> {
  const removed = new Set(rows.filter((row) => isAdded(series, row)));
  const fresh = rows.filter((row) => !removed.has(row) && series.leftOut.get(row) !== reason);
  const changes: Partial<Series> = {};
  if (fresh.length) {
    changes.leftOut = new Map([...series.leftOut, ...fresh.map((row) => [row, reason] as const)]);
  }
  if (removed.size) {
    changes.points = mapped(series.points, (values) => values.filter((_, i) => !removed.has(i)));
  }
  return changes;
}

/** Of the measurements, which a series shares with its copies. */
function changesOf(series: Series, edit: Edit): Partial<Series> {
  const { points, measured } = series;
  switch (edit.kind) {
    case "suppose": {
      const step = (all: Points, field: Field) =>
        edit[field] ? supposed(all, edit.points, field, edit[field]) : all;
      return { points: FIELDS.reduce(step, points) };
    }
    case "size": {
      const rows = edit.points ?? usedRows(series, points);
      return { points: sized(series, edit.field, edit.size, rows) };
    }
    case "give":
      return given(series, edit.field, edit.size);
    case "add":
      return { points: withAdded(series, edit.x, edit.y) };
    case "leaveOut":
      return leavingOut(series, edit.points, edit.reason);
    case "putBack": {
      const leftOut = new Map(series.leftOut);
      for (const row of edit.points) leftOut.delete(row);
      return leftOut.size === series.leftOut.size ? {} : { leftOut };
    }
    case "keep": {
      const rows = measured.x.length;
      const [ux, uy] = [points.ux, points.uy].map((u) => u.subarray(0, rows));
      return { measured: { ...measured, ux, uy } };
    }
    default:
      return {};
  }
}

function changed(series: Series, changes: Partial<Series>): Series {
  const keys = Object.keys(changes) as (keyof Series)[];
  return keys.every((key) => changes[key] === series[key]) ? series : { ...series, ...changes };
}

function allSeries(scene: Scene, edit: Edit): Series[] {
  const active = activeOf(scene);
  const changes = changesOf(active, edit);
  return scene.series.map((series) => {
    if (edit.kind === "reset") return changed(series, { points: series.measured });
    if (edit.kind === "range" && series === active && !same(edit.range, series.range)) {
      return { ...series, range: edit.range };
    }
    return series.original === active.original ? changed(series, changes) : series;
  });
}

/** The scene itself where the edit changes nothing, or nothing that can be known without Python. */
export function edited(scene: Scene, edit: Edit): Scene {
  if (edit.kind === "view") return { ...scene, view: { ...scene.view, ...edit.view } };
  if (edit.kind === "activate") {
    const isOther = edit.index !== scene.active && edit.index in scene.series;
    return isOther ? { ...scene, active: edit.index, selection: [] } : scene;
  }
  if (edit.kind === "select") {
    const { selection } = withSelection(scene, edit.points);
    const sorted = [...new Set(selection)].sort((a, b) => a - b);
    return same(sorted, scene.selection) ? scene : { ...scene, selection: sorted };
  }
  const series = allSeries(scene, edit);
  const isHeld = edit.kind === "through" && !same(edit.through, scene.settings.through);
  if (!isHeld && series.every((each, i) => each === scene.series[i])) return scene;
  const settings = isHeld ? { ...scene.settings, through: edit.through } : scene.settings;
  const next = { ...scene, series, settings, confirmed: null, canUndo: true, canRedo: false };
  return withSelection(next, scene.selection);
}

export function withSelection(scene: Scene, selection: number[]): Scene {
  const exists = (row: number) => isPoint(activeOf(scene), row);
  return { ...scene, selection: selection.every(exists) ? selection : selection.filter(exists) };
}
