// Reads what eivwidgets/session/payload.py writes, and makes a scene of bare columns.

import type { Points, SharedError } from "../twin/types";
import { anyOf } from "../twin/weights";
import {
  type Confirmed,
  extended,
  FIELDS,
  type Field,
  type Label,
  type Limits,
  type Measured,
  type Scene,
  type Series,
} from "./scene";

/** Float64 bytes: as they come through a comm, or in base64. */
export type Packed = ArrayBufferView | ArrayBuffer | string;

interface MeasuredSeries extends Record<keyof Points, Packed | null> {
  shared: (Omit<SharedError, "xOffset" | "yOffset"> &
    Record<"xOffset" | "yOffset", number | Packed>)[];
  readings: number;
  sliders: Record<"ux" | "uy", Label & { gain: Packed | null; open: boolean }>;
}

type SupposedSeries = Record<Field, { rows: Packed; values: Packed; added: number[] }>;

/** A copy of another series is null in both of these. */
type Stamped<Each> = { stamp: string; series: (Each | null)[] };

type ResultSeries = Confirmed["series"][number] &
  Pick<Series, "name" | "original" | "range" | "warned"> & { leftOut: [number, string][] };

export interface ResultPart extends Omit<Scene, "series" | "confirmed" | "selection"> {
  series: ResultSeries[];
  selection: Packed;
  /** Those of the two other parts that this one belongs with. */
  stamps: Record<"measured" | "supposed", string>;
  /** The last revision that Python has performed for each client. */
  answered: Record<string, number>;
  /** Changes whenever anything but one client's edits has changed the session. */
  history: string;
}

export interface Parts {
  measured: Stamped<MeasuredSeries>;
  supposed: Stamped<SupposedSeries>;
  result: ResultPart;
}

/** A host may deliver the parts of one answer one by one, in any order. */
export const belongTogether = (parts: Partial<Parts>): parts is Parts =>
  parts.result?.stamps !== undefined &&
  parts.result.stamps.measured === parts.measured?.stamp &&
  parts.result.stamps.supposed === parts.supposed?.stamp;

function bytesOf(packed: Packed): Uint8Array {
  if (typeof packed === "string") {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  }
  if (!ArrayBuffer.isView(packed)) return new Uint8Array(packed);
  // A copy, because the bytes in a message need not start on a multiple of eight.
  return new Uint8Array(packed.buffer, packed.byteOffset, packed.byteLength).slice();
}

const unpacked = (packed: Packed) => new Float64Array(bytesOf(packed).buffer);

export function inBase64(values: number[]): string {
  const bytes = new Uint8Array(Float64Array.from(values).buffer);
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return btoa(text);
}

function measuredOf(part: MeasuredSeries): Measured {
  const x = unpacked(part.x ?? "");
  const column = (packed: Packed | null) =>
    packed ? unpacked(packed) : new Float64Array(x.length);
  const offset = (given: number | Packed) => (typeof given === "number" ? given : unpacked(given));
  const shared = part.shared.map((error) => {
    return { ...error, xOffset: offset(error.xOffset), yOffset: offset(error.yOffset) };
  });
  const slider = (field: "ux" | "uy") => {
    const { gain, ...rest } = part.sliders[field];
    return { ...rest, gain: gain ? unpacked(gain) : null };
  };
  const [y, ux, uy, rho] = [part.y, part.ux, part.uy, part.rho].map(column);
  const sliders = { ux: slider("ux"), uy: slider("uy") };
  return { x, y, ux, uy, rho, shared, readings: part.readings, sliders };
}

/** A column that no what-if touches is the measured one itself. */
function pointsOf(measured: Measured, part: SupposedSeries): Points {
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

/** What an answer has not changed stays the same object, and so is not fitted or drawn again. */
export function sceneReader(): (parts: Parts) => Scene {
  let read = { measured: "", supposed: "" };
  let allMeasured: (Measured | null)[] = [];
  let allPoints: (Points | null)[] = [];
  const known = new Map<string, [text: string, made: unknown]>();

  /** What was made last time under this name, unless what it is made of has changed. */
  function kept<T>(name: string, from: unknown, make: () => T): T {
    const text = JSON.stringify(from);
    if (known.get(name)?.[0] !== text) known.set(name, [text, make()]);
    return known.get(name)?.[1] as T;
  }
  const same = <T>(name: string, value: T) => kept(name, value, () => value);

  return ({ measured, supposed, result }) => {
    const { stamps, answered: _, history: __, series: answers, selection, ...rest } = result;
    if (stamps.measured !== read.measured) {
      allMeasured = measured.series.map((part) => part && measuredOf(part));
    }
    if (stamps.measured !== read.measured || stamps.supposed !== read.supposed) {
      allPoints = supposed.series.map(
        (part, i) => part && pointsOf(allMeasured[i] as Measured, part),
      );
    }
    read = stamps;
    const series = answers.map(({ name, original, range, warned }, i) => ({
      name,
      original,
      range: same(`range ${i}`, range),
      warned,
      measured: allMeasured[original] as Measured,
      points: allPoints[original] as Points,
      leftOut: kept(
        `left out ${original}`,
        answers[original].leftOut,
        () => new Map(answers[original].leftOut),
      ),
    }));
    return {
      ...rest,
      series,
      confirmed: same("confirmed", { series: answers }),
      model: same("model", result.model),
      settings: same("settings", result.settings),
      selection: Array.from(unpacked(selection)),
    };
  };
}

type Column = ArrayLike<number | null>;

export interface BareColumns extends Partial<Record<"ux" | "uy" | "rho", Column | null>> {
  x: Column;
  y: Column;
  names?: Scene["names"];
  name?: string;
  leftOut?: Iterable<[number, string]>;
  range?: Limits | null;
}

function bareSeries(columns: BareColumns, index: number, names: Scene["names"]): Series {
  const isWhole = (row: number) =>
    Number.isFinite(columns.x[row]) && Number.isFinite(columns.y[row]);
  const [x, y, ux, uy, rho] = [columns.x, columns.y, columns.ux, columns.uy, columns.rho].map(
    (column, which) =>
      Float64Array.from({ length: columns.x.length }, (_, row) => {
        if (isWhole(row)) return column?.[row] || 0;
        return which < 2 ? Number.NaN : 0;
      }),
  );
  const sliders = {
    ux: { ...names.x, gain: null, open: !anyOf(ux) },
    uy: { ...names.y, gain: null, open: !anyOf(uy) },
  };
  const measured = { x, y, ux, uy, rho, shared: [], readings: 1, sliders };
  const { name = "", range = null } = columns;
  const leftOut = new Map(columns.leftOut ?? []);
  return { name, original: index, measured, points: measured, leftOut, range, warned: [] };
}

const bracketed = (unit: string) => (/[ /·]/.test(unit) ? `(${unit})` : unit);

/**
 * A scene to draw and to drag before Python has answered, with the straight line fitted by the
 * twin. `rest` sets anything else that is known, such as the settings or the view.
 */
export function bareScene(given: BareColumns | BareColumns[], rest: Partial<Scene> = {}): Scene {
  const all = [given].flat();
  const names = all[0].names ?? { x: { name: "x", unit: "" }, y: { name: "y", unit: "" } };
  const [across, up] = [names.x.unit, names.y.unit];
  const ratio = across === up ? "" : across ? `${up || 1}/${bracketed(across)}` : up;
  const free = { given: null, fixed: false, u: 0, low: null, high: null };
  const parameters = [
    { name: "slope", unit: ratio, ...free },
    { name: "intercept", unit: up, ...free },
  ];
  return {
    series: all.map((columns, index) => bareSeries(columns, index, names)),
    active: 0,
    names,
    model: { tree: null, variable: "x", parameters },
    isLine: true,
    settings: {
      method: null,
      uncertainty: null,
      scale: null,
      through: null,
      ratio: null,
      scatter: false,
      shared: [],
    },
    methods: [],
    confirmed: null,
    derived: [],
    pins: [],
    view: { bandLevel: 0.95, overlays: [], pins: true, logX: false, logY: false },
    style: {},
    words: {},
    selection: [],
    layout: "",
    canUndo: false,
    canRedo: false,
    ...rest,
  };
}

/** What `sketch_json` puts into an .eiv file: the points and the choices, but no answer. */
export function sketchedScene(text: string): Scene {
  const { measured, supposed, choices } = JSON.parse(text);
  const stamps = { measured: measured.stamp, supposed: supposed.stamp };
  const result = { ...bareScene({ x: [], y: [] }), ...choices, stamps, selection: "" };
  const view = { ...choices.view, overlays: [] };
  return { ...sceneReader()({ measured, supposed, result }), view, confirmed: null };
}
