// What follows from a scene: its fits, and how it differs from what was measured.

import { fit } from "../twin/fit";
import {
  type Fit,
  NoFit,
  type Points,
  type Settings,
  type SharedError,
  type Summary,
} from "../twin/types";
import { extended } from "./payload";
import { mapped, picked, rowsWhere, type Scene, usedRows } from "./scene";

export interface Picture {
  /** The indices of the points in the fit, and those points. */
  rows: number[];
  used: Points;
  /** The numbers to show, which are Python's once it has answered. */
  result: Summary | null;
  /** The same fit with all that is needed to draw it. */
  fit: Fit | null;
  refusal: string;
  /** Null unless there are what-ifs. */
  measuredResult: Summary | null;
  moved: number[];
  resized: Record<"ux" | "uy", boolean>;
  added: number;
  whatIf: boolean;
}

/** An offset for each row, carried to the added points by interpolation in x. */
function reaching(offset: number | Float64Array, x: Float64Array, rows: number[]) {
  if (typeof offset === "number") return offset;
  const known = x.subarray(0, offset.length);
  const more = Array.from(x.subarray(offset.length), (at) => {
    let [below, above] = [-1, -1];
    known.forEach((value, i) => {
      if (value <= at && !(value <= known[below])) below = i;
      if (value >= at && !(value >= known[above])) above = i;
    });
    if (below < 0 || above < 0) return offset[Math.max(below, above)] || 0;
    const share = (at - known[below]) / (known[above] - known[below]) || 0;
    return offset[below] + share * (offset[above] - offset[below]);
  });
  return picked(extended(offset, more), rows);
}

export function attempt(
  points: Points,
  settings: Settings,
  shared: SharedError[] = [],
  slope?: number,
): Fit | NoFit {
  try {
    return fit(points, settings, shared, slope);
  } catch (error) {
    if (error instanceof NoFit) return error;
    throw error;
  }
}

function fitted(scene: Scene, points: Points, slope?: number) {
  const rows = usedRows(points, scene.leftOut);
  const all = rows.length === points.x.length;
  const used = all ? points : mapped(points, (values) => picked(values, rows));
  const shared = scene.measured.shared.map((error) => ({
    ...error,
    xOffset: reaching(error.xOffset, points.x, rows),
    yOffset: reaching(error.yOffset, points.x, rows),
  }));
  const outcome = attempt(used, scene.settings, shared, slope);
  return outcome instanceof NoFit
    ? { rows, used, fit: null, refusal: outcome.message }
    : { rows, used, fit: outcome, refusal: "" };
}

function differs({ points, measured }: Scene, field: keyof Points): (row: number) => boolean {
  const [now, then] = [points[field], measured[field]];
  return (row) => now[row] !== then[row] && !Number.isNaN(then[row]);
}

function sameMeasurement(a: Scene, b: Scene): boolean {
  return a.measured === b.measured && a.leftOut === b.leftOut && a.settings === b.settings;
}

export function pictureOf(scene: Scene, before?: [Scene, Picture]): Picture {
  const { points, measured, confirmed } = scene;
  const known = before && sameMeasurement(scene, before[0]) ? before : undefined;
  if (known && known[0].points === points && known[0].confirmed === confirmed) return known[1];

  const count = measured.x.length;
  const [inX, inY] = [differs(scene, "x"), differs(scene, "y")];
  const moved = rowsWhere(count, (row) => inX(row) || inY(row));
  const changed = (field: "ux" | "uy") =>
    points[field] !== measured[field] && rowsWhere(count, differs(scene, field)).length > 0;
  const resized = { ux: changed("ux"), uy: changed("uy") };
  const added = points.x.length - count;
  const whatIf = moved.length + added > 0 || resized.ux || resized.uy;
  const changes = { moved, resized, added, whatIf };

  const own = fitted(scene, points, confirmed?.fit?.slope);
  if (confirmed) {
    const { fit: result, refusal, measuredFit } = confirmed;
    const measuredResult = whatIf ? measuredFit : null;
    return { ...own, ...changes, fit: result && own.fit, result, refusal, measuredResult };
  }
  const earlier = known && (known[1].whatIf ? known[1].measuredResult : known[1].result);
  const measuredResult = whatIf ? (earlier ?? fitted(scene, measured).fit) : null;
  return { ...own, ...changes, result: own.fit, measuredResult };
}
