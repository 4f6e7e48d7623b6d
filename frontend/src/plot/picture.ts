// What follows from a scene: its fits, its derived quantities, and how it differs from what was measured.

import { agreementOf, quantityOf } from "../twin/quantities";
import { curveOf } from "../twin/reading";
import { fitSeries } from "../twin/series";
import { type Curve, type Fit, NoFit, type Points, type Summary } from "../twin/types";
import {
  type Derived,
  extended,
  mapped,
  picked,
  type Rows,
  type Scene,
  type Series,
  usedRows,
  type Valued,
} from "./scene";
import { word } from "./words";

/** The indices of the points in a fit, and those points. */
interface Chosen {
  rows: Int32Array;
  used: Points;
}

interface Changes {
  moved: number[];
  resized: Record<"ux" | "uy", boolean>;
  added: number;
  supposed: boolean;
}

export interface SeriesPicture extends Chosen, Changes {
  /** The numbers to show, which are Python's once it has answered. */
  result: Summary | null;
  /** The twin's fit, with all that is needed to draw a band and residuals. */
  fit: Fit | null;
  curve: Curve | null;
  refusal: string;
  /** Null unless what-ifs bear on this series. */
  measuredResult: Summary | null;
  /** The last values that were found, from which a curve takes its next steps. */
  near?: number[];
}

export interface Shown extends Derived {
  now: Valued | null;
  measured: Valued | null;
  /** Whether `now` is of earlier points, because only Python can work it out. */
  stale: boolean;
}

/** It speaks of the active series, but for `each` and `whatIf`. */
export interface Picture extends SeriesPicture {
  each: SeriesPicture[];
  whatIf: boolean;
  derived: Shown[];
}

/** A number for each row, carried to the added points by interpolation in x. */
export function carried(values: Float64Array, x: Float64Array): Float64Array {
  if (values.length === x.length) return values;
  const known = x.subarray(0, values.length);
  const more = Array.from(x.subarray(values.length), (at) => {
    let [below, above] = [-1, -1];
    known.forEach((value, i) => {
      if (value <= at && !(value <= known[below])) below = i;
      if (value >= at && !(value >= known[above])) above = i;
    });
    if (below < 0 || above < 0) return values[Math.max(below, above)] || 0;
    const share = (at - known[below]) / (known[above] - known[below]) || 0;
    return values[below] + share * (values[above] - values[below]);
  });
  return extended(values, more);
}

function chosenFrom(series: Series, points: Points): Chosen {
  const rows = usedRows(series, points);
  const all = rows.length === points.x.length;
  return { rows, used: all ? points : mapped(points, (values) => picked(values, rows)) };
}

/** At most `most` of the rows in which a column is not the measured one. */
function differing(now: Float64Array, then: Float64Array, most = Infinity): number[] {
  const rows: number[] = [];
  for (let row = 0; now !== then && row < then.length && rows.length < most; row++) {
    if (now[row] !== then[row] && !Number.isNaN(then[row])) rows.push(row);
  }
  return rows;
}

function changesIn({ points, measured }: Series): Changes {
  const moved = [
    ...new Set([differing(points.x, measured.x), differing(points.y, measured.y)].flat()),
  ];
  const isResized = (field: "ux" | "uy") => differing(points[field], measured[field], 1).length > 0;
  const resized = { ux: isResized("ux"), uy: isResized("uy") };
  const added = points.x.length - measured.x.length;
  return { moved, resized, added, supposed: moved.length + added > 0 || resized.ux || resized.uy };
}

interface Wanted extends Chosen {
  index: number;
  x: Float64Array;
  near?: number[];
}

function fitted(scene: Scene, wanted: Wanted[]): (Fit | NoFit)[] {
  const samples = wanted.map(({ index, rows, used, x, near }) => {
    const offset = (given: number | Float64Array, at: Rows) =>
      typeof given === "number" ? given : picked(carried(given, x), at);
    const shared = scene.series[index].measured.shared.map((error) => {
      return {
        ...error,
        xOffset: offset(error.xOffset, rows),
        yOffset: offset(error.yOffset, rows),
      };
    });
    return { key: `series ${index}`, points: used, shared, near };
  });
  return fitSeries(samples, scene.model, scene.settings);
}

/** The series that are fitted as one: all of them if they share a parameter. */
function groupsOf({ series, settings }: Scene): number[][] {
  const all = [...series.keys()];
  return settings.shared.length ? [all] : all.map((index) => [index]);
}

function picturesOf(scene: Scene, group: number[], before?: [Scene, Picture]): SeriesPicture[] {
  const [earlier, { each: last }] = before ?? [undefined, { each: [] }];
  const isSame = (...keys: (keyof Series)[]) =>
    earlier?.settings === scene.settings &&
    earlier.model === scene.model &&
    group.every((i) => keys.every((key) => earlier.series[i]?.[key] === scene.series[i][key]));
  const isSameMeasurement = isSame("measured", "leftOut", "range");
  const hasNoNews = !scene.confirmed || scene.confirmed === earlier?.confirmed;
  if (isSameMeasurement && isSame("points") && hasNoNews) return group.map((i) => last[i]);

  const changes = group.map((i) => changesIn(scene.series[i]));
  const whatIf = changes.some(({ supposed }) => supposed);
  const known = group.map((i) => {
    if (scene.confirmed) return scene.confirmed.series[i].measuredFit;
    return isSameMeasurement ? (last[i].measuredResult ?? last[i].result) : null;
  });
  const wanted = (part: "points" | "measured") =>
    group.map((index, k): Wanted => {
      const series = scene.series[index];
      const settled = scene.confirmed?.series[index].fit ?? (whatIf ? null : known[k]);
      const near =
        settled?.values ?? (earlier?.model === scene.model ? last[index]?.near : undefined);
      return { index, ...chosenFrom(series, series[part]), x: series[part].x, near };
    });
  const now = wanted("points");
  const own = fitted(scene, now);
  const isKnown = scene.confirmed || (isSameMeasurement && known.every(Boolean));
  const measured = isKnown || !whatIf ? known : fitted(scene, wanted("measured"));

  return now.map(({ index, rows, used, near }, k) => {
    const [twin, python, then] = [own[k], scene.confirmed?.series[index], measured[k]];
    const result = python ? python.fit : twin instanceof NoFit ? null : twin;
    const fit = result && !(twin instanceof NoFit) ? twin : null;
    const failure = twin instanceof NoFit ? word(scene, twin.message) : "";
    return {
      ...changes[k],
      rows,
      used,
      result,
      fit,
      curve: fit ?? (result && curveOf(scene.model, result.values)),
      refusal: python ? python.refusal : failure,
      measuredResult: whatIf && !(then instanceof NoFit) ? then : null,
      near: result?.values ?? near,
    };
  });
}

function derivedOf(scene: Scene, each: SeriesPicture[], whatIf: boolean): Shown[] {
  const fits = each.map(({ fit }) => fit);
  return (scene.derived[scene.active] ?? []).map((derived) => {
    const { recipe, accepted } = derived;
    const measured = whatIf ? derived.measured : null;
    if (scene.confirmed || !recipe) return { ...derived, measured, stale: !scene.confirmed };
    const found = quantityOf(recipe, fits);
    const now = found && { ...found, agreement: accepted && agreementOf(found, accepted) };
    return { ...derived, now, measured, stale: false };
  });
}

export function pictureOf(scene: Scene, before?: [Scene, Picture]): Picture {
  const each = groupsOf(scene).flatMap((group) => picturesOf(scene, group, before));
  const whatIf = each.some(({ supposed }) => supposed);
  return { ...each[scene.active], each, whatIf, derived: derivedOf(scene, each, whatIf) };
}
