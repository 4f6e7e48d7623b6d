// What each edit does to the scene. eivwidgets/widgets/gestures.py does the same to the session.

import { rootMeanSquare } from "../twin/cloud";
import type { Points, Settings } from "../twin/types";
import { extended } from "./payload";
import {
  FIELDS,
  type Field,
  isAdded,
  mapped,
  picked,
  type Scene,
  usedRows,
  type View,
} from "./scene";

export type Values = Partial<Record<Field, number[]>>;

export type Edit =
  | ({ kind: "suppose"; points: number[] } & Values)
  | { kind: "size"; field: "ux" | "uy"; size: number; points: number[] | null }
  | { kind: "add"; x: number; y: number }
  | { kind: "leaveOut"; points: number[]; reason: string }
  | { kind: "putBack"; points: number[] }
  | { kind: "configure"; settings: Partial<Settings> }
  | { kind: "keep" | "reset" | "undo" | "redo" | "pin" }
  | { kind: "unpin"; name: string }
  | { kind: "renamePin"; name: string; to: string }
  | { kind: "view"; view: View }
  | { kind: "select"; points: number[] };

const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

function supposed(points: Points, rows: number[], field: Field, values: ArrayLike<number>): Points {
  if (rows.every((row, i) => points[field][row] === values[i])) return points;
  const column = points[field].slice();
  for (let i = 0; i < rows.length; i++) column[rows[i]] = values[i];
  return { ...points, [field]: column };
}

/** In proportion to the present uncertainties, or else to the measured ones, or else alike. */
function sized(scene: Scene, field: "ux" | "uy", size: number, rows: number[]): Points {
  const shapes = [scene.points, scene.measured].map((from) =>
    picked(from[field], rows).map((u) => u || 0),
  );
  const shape = shapes.find((u) => u.some(Boolean)) ?? shapes[0].fill(1);
  const typical = rootMeanSquare(shape);
  const values = shape.map((u, i) => {
    // Rounding must not leave a what-if behind when a slider returns to the measured value.
    const [value, measured] = [(u / typical) * size, scene.measured[field][rows[i]]];
    return Math.abs(value - measured) <= 1e-12 * measured ? measured : value;
  });
  return supposed(scene.points, rows, field, values);
}

function withAdded(scene: Scene, x: number, y: number): Points {
  const { points } = scene;
  const rows = usedRows(points, scene.leftOut);
  const typical = (u: Float64Array) => extended(u, [rootMeanSquare(picked(u, rows))]);
  const place = { x: extended(points.x, [x]), y: extended(points.y, [y]) };
  return {
    ...place,
    ux: typical(points.ux),
    uy: typical(points.uy),
    rho: extended(points.rho, [0]),
  };
}

/** An added point was never measured, and is simply removed. */
function leavingOut(scene: Scene, rows: number[], reason: string): Partial<Scene> {
  const removed = new Set(rows.filter((row) => isAdded(scene, row)));
  const fresh = rows.filter((row) => !removed.has(row) && scene.leftOut.get(row) !== reason);
  const changes: Partial<Scene> = {};
  if (fresh.length) {
    changes.leftOut = new Map([...scene.leftOut, ...fresh.map((row) => [row, reason] as const)]);
  }
  if (removed.size) {
    changes.points = mapped(scene.points, (values) => values.filter((_, i) => !removed.has(i)));
  }
  return changes;
}

function changesOf(scene: Scene, edit: Edit): Partial<Scene> {
  const { points, measured } = scene;
  switch (edit.kind) {
    case "suppose": {
      const step = (all: Points, field: Field) =>
        edit[field] ? supposed(all, edit.points, field, edit[field]) : all;
      return { points: FIELDS.reduce(step, points) };
    }
    case "size": {
      const rows = edit.points ?? usedRows(points, scene.leftOut);
      return { points: sized(scene, edit.field, edit.size, rows) };
    }
    case "add":
      return { points: withAdded(scene, edit.x, edit.y) };
    case "leaveOut":
      return leavingOut(scene, edit.points, edit.reason);
    case "putBack": {
      const leftOut = new Map(scene.leftOut);
      for (const row of edit.points) leftOut.delete(row);
      return leftOut.size === scene.leftOut.size ? {} : { leftOut };
    }
    case "configure": {
      const settings = { ...scene.settings, ...edit.settings };
      return same(settings, scene.settings) ? {} : { settings };
    }
    case "keep": {
      const rows = measured.x.length;
      const [ux, uy] = [points.ux, points.uy].map((u) => u.subarray(0, rows));
      return { measured: { ...measured, ux, uy } };
    }
    case "reset":
      return { points: measured };
    default:
      return {};
  }
}

/** The scene itself where the edit changes nothing, or nothing that can be known without Python. */
export function edited(scene: Scene, edit: Edit): Scene {
  if (edit.kind === "view") return { ...scene, view: edit.view };
  if (edit.kind === "select") {
    const selection = [...edit.points].sort((a, b) => a - b);
    return same(selection, scene.selection) ? scene : { ...scene, selection };
  }
  const changes = changesOf(scene, edit);
  const keys = Object.keys(changes) as (keyof Scene)[];
  if (keys.every((key) => changes[key] === scene[key])) return scene;
  const next = { ...scene, ...changes, confirmed: null, canUndo: true, canRedo: false };
  return withSelection(next, scene.selection);
}

export function withSelection(scene: Scene, selection: number[]): Scene {
  const exists = (row: number) => row < scene.points.x.length;
  return { ...scene, selection: selection.every(exists) ? selection : selection.filter(exists) };
}
