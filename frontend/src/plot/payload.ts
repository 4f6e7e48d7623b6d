// Reads what eivwidgets/session/drawing.py writes.

import type { Style } from "../rounding";
import type { Points, Settings } from "../twin/types";
import {
  type Confirmed,
  FIELDS,
  type Field,
  type Measured,
  type Names,
  type Pin,
  type Scene,
  type View,
  type Warning,
} from "./scene";

/** Float64 bytes: as they come through a comm, or in base64 from a report. */
export type Packed = DataView | string;

export interface MeasuredPart extends Record<keyof Points, Packed | null> {
  shared: { xOffset: number | Packed; yOffset: number | Packed; xGain: number; yGain: number }[];
  names: Names;
}

export type SupposedPart = Record<Field, { rows: Packed; values: Packed; added: number[] }>;

export interface ResultPart extends Confirmed {
  layout: string;
  leftOut: [number, string][];
  settings: Settings;
  view: View;
  style: Style;
  pins: Pin[];
  warnings: Warning[];
}

export function unpacked(packed: Packed): Float64Array {
  // A copy, because the bytes in a message need not start on a multiple of eight.
  const bytes =
    typeof packed === "string"
      ? Uint8Array.from(atob(packed), (character) => character.charCodeAt(0))
      : new Uint8Array(packed.buffer, packed.byteOffset, packed.byteLength).slice();
  return new Float64Array(bytes.buffer);
}

export function measuredOf(part: MeasuredPart): Measured {
  const x = unpacked(part.x ?? "");
  const column = (packed: Packed | null) =>
    packed ? unpacked(packed) : new Float64Array(x.length);
  const offset = (given: number | Packed) => (typeof given === "number" ? given : unpacked(given));
  const shared = part.shared.map((error) => {
    return { ...error, xOffset: offset(error.xOffset), yOffset: offset(error.yOffset) };
  });
  const [y, ux, uy, rho] = [part.y, part.ux, part.uy, part.rho].map(column);
  return { x, y, ux, uy, rho, shared, names: part.names };
}

export function extended(values: Float64Array, more: number[]): Float64Array {
  const all = new Float64Array(values.length + more.length);
  all.set(values);
  all.set(more, values.length);
  return all;
}

/** A column that no what-if touches is the measured one itself. */
export function pointsOf(measured: Measured, part: SupposedPart): Points {
  const zeros = part.x.added.map(() => 0);
  const points = { ...measured, rho: zeros.length ? extended(measured.rho, zeros) : measured.rho };
  for (const field of FIELDS) {
    const { rows, values, added } = part[field];
    const supposed = unpacked(values);
    if (supposed.length + added.length === 0) continue;
    points[field] = extended(measured[field], added);
    unpacked(rows).forEach((row, i) => {
      points[field][row] = supposed[i];
    });
  }
  return points;
}

export function sceneOf(measured: Measured, points: Points, result: ResultPart): Scene {
  const { fit, measuredFit, refusal, leftOut, ...rest } = result;
  const confirmed = { fit, measuredFit, refusal };
  const untouched = { selection: [], canUndo: false, canRedo: false };
  return { ...rest, ...untouched, measured, points, confirmed, leftOut: new Map(leftOut) };
}
