// The two sliders of uncertainty. Each shows the typical u of the selected points, or of all, in
// the column that was measured: with T² on the axis, it is still the u of T.

import { anyOf, rootMeanSquare } from "../twin/weights";
import { changeDetector, html, numberField, set, write } from "./dom";
import { type Edit, proportionsOf } from "./edits";
import { type Axis, rangeOf, tidy } from "./frame";
import { carried } from "./picture";
import { activeOf, picked, type Rows, type Scene, type Series, usedRows } from "./scene";
import type { Piece, Stage } from "./stage";
import { number, word } from "./words";

type Bar = "ux" | "uy";

// Round numbers that are about evenly spaced on a logarithmic scale.
const ROUND = [
  10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 65, 70, 80, 90,
];

/**
 * Zero, then from far below the points' spread up to half of it, and past the present value. The
 * measured value is a stop, so that the thumb can go back to it.
 */
function stopsFor(span: number, measured: number, present: number): number[] {
  const least = Math.min(span / 3000, measured / 10 || span, present || span);
  const most = Math.max(span / 2, 3 * measured, present);
  const stops = [0];
  for (let power = Math.floor(Math.log10(least)) - 2; 10 ** power < most; power++) {
    const round = ROUND.map((n) => tidy(n * 10 ** power));
    stops.push(...round.filter((u) => u >= least * 0.99 && u <= most * 1.01));
  }
  stops[nearest(stops, measured)] = measured;
  return stops;
}

function nearest(stops: number[], value: number): number {
  const gaps = stops.map((stop) => Math.abs(stop - value));
  return gaps.indexOf(Math.min(...gaps));
}

/** The selected points, or null for all. A first u is for all, as some alone would give no fit. */
function chosen(scene: Scene): number[] | null {
  const { ux, uy } = activeOf(scene).points;
  return scene.selection.length && (anyOf(ux) || anyOf(uy)) ? scene.selection : null;
}

/** Uncertainties of these rows on the axis, as those of the slider's column. */
function inColumn({ measured, points }: Series, field: Bar, rows: Rows, us: Float64Array) {
  const { gain } = measured.sliders[field];
  if (!gain) return us;
  const all = carried(gain, points.x);
  // Where the axis does not depend on the column, as x² at zero, its u says nothing of the column's.
  return us.map((u, i) => u / all[rows[i]]).filter(Number.isFinite);
}

function sliderOf(stage: Stage, axis: Axis): Piece {
  const { store } = stage;
  const field = `u${axis}` as const;
  const range = html("input", "range", { type: "range", min: 0, step: 1, "data-slider": field });
  const typed = numberField("", (size) => {
    if (size < 0) return false;
    settleScope();
    store.commit(editFor(size));
  });
  set(typed.element, { inputmode: "decimal" });
  const [name, unit, remark] = [html("span", "name"), html("span", "unit"), html("span", "remark")];
  const element = html("div", "slider", {}, name, range, typed.element, unit, remark);
  const [stopsChanged, pointsChanged] = [changeDetector(), changeDetector()];
  let stops = [0];
  let sliding = false;
  let [typical, least, most] = [0, 0, 0];

  /** Whether the slider gives measured data. A column with no u at all gets one for every row. */
  function gives(scene: Scene): boolean {
    const { measured, points } = activeOf(scene);
    const isForAll = !chosen(scene) || !anyOf(points[field]);
    return stage.canAlter && measured.sliders[field].open && isForAll;
  }

  function editFor(size: number): Edit {
    if (gives(store.scene)) return { kind: "give", field, size };
    const series = activeOf(store.scene);
    const points = chosen(store.scene);
    if (!series.measured.sliders[field].gain) return { kind: "size", field, size, points };
    const rows = points ?? usedRows(series, series.points);
    const shape = proportionsOf(series, field, rows);
    const gain = rootMeanSquare(shape) / rootMeanSquare(inColumn(series, field, rows, shape));
    return { kind: "size", field, size: size * (gain || 0), points };
  }

  /** Drops a selection that the slider passes over, or its next move would act on that alone. */
  function settleScope(): void {
    const { scene } = store;
    if (scene.selection.length && (!chosen(scene) || gives(scene))) store.select([]);
  }

  function finish(): void {
    if (!sliding) return;
    sliding = false;
    store.commit(editFor(stops[range.valueAsNumber]));
  }
  range.addEventListener("input", () => {
    sliding = true;
    settleScope();
    store.preview(editFor(stops[range.valueAsNumber]));
  });
  // A thumb that comes back to where it began fires no "change".
  for (const type of ["change", "pointerup", "pointercancel", "blur"]) {
    range.addEventListener(type, finish);
  }

  function takeStock(): void {
    const { shown: scene, series, picture } = store;
    const some = chosen(scene);
    const rows = some ?? picture.rows;
    const own = some ? picked(series.points[field], some) : picture.used[field];
    const us = inColumn(series, field, rows, own);
    typical = rootMeanSquare(us);
    [least, most] = rangeOf(us) ?? [0, 0];
  }

  function placeStops(): void {
    const { shown: scene, series, picture } = store;
    const { measured, points } = series;
    const rows = chosen(scene) ?? picture.rows;
    const [low, high] = rangeOf(measured[axis]) ?? rangeOf(points[axis]) ?? [0, 1];
    const span =
      (high - low || Math.abs(high) || 1) /
      (rootMeanSquare(measured.sliders[field].gain ?? Float64Array.of(1)) || 1);
    const stated = inColumn(
      series,
      field,
      rows,
      picked(measured[field], rows).map((u) => u || 0),
    );
    stops = stopsFor(span, rootMeanSquare(stated), typical);
    set(range, { max: stops.length - 1 });
    range.valueAsNumber = nearest(stops, typical);
  }

  function draw(): void {
    const { shown: scene, series, picture } = store;
    const { measured, points } = series;
    const column = measured.sliders[field];
    if (pointsChanged(points[field], column, scene.selection, series.leftOut, picture.rows.length))
      takeStock();
    if (!store.inGesture && !sliding && stopsChanged(measured, scene.selection, typical))
      placeStops();
    const [text, low, high] = [typical, least, most].map((u) => number(scene, u, 2));
    const spread =
      low === high
        ? ""
        : word(scene, "slider.between", { low, high: `${high} ${column.unit}`.trim() });
    const [label, disabled] = [`u(${column.name})`, !picture.rows.length];
    const valueText = [`${text} ${column.unit}`.trim(), spread].filter(Boolean).join(", ");
    set(range, { "aria-label": label, "aria-valuetext": valueText, disabled });
    const invalid = typed.element.hasAttribute("aria-invalid") && word(scene, "slider.invalid");
    set(typed.element, {
      "aria-label": word(scene, "slider.typical", { name: column.name }),
      title: invalid,
      disabled,
    });
    set(name, { title: label });
    write(name, label);
    write(unit, column.unit);
    write(remark, most || disabled ? spread : word(scene, "slider.none"));
    const mark = scene.style.decimal ?? ".";
    typed.show(
      text.includes("×") ? typical.toExponential(1).replace(".", mark) : text,
      scene.selection.length,
    );
  }
  return { element, draw };
}

export function slidersOf(stage: Stage): Piece {
  const sliders = [sliderOf(stage, "x"), sliderOf(stage, "y")];
  const scope = html("p", "scope");
  const element = html("div", "sliders", {}, scope, ...sliders.map((slider) => slider.element));

  function draw(): void {
    const scene = stage.store.shown;
    const rows = chosen(scene) ?? [];
    if (rows.length === 1) write(scope, word(scene, "slider.of_point", { n: rows[0] + 1 }));
    else
      write(
        scope,
        word(scene, rows.length ? "slider.of_selected" : "slider.title", { n: rows.length }),
      );
    for (const slider of sliders) slider.draw();
  }
  return { element, draw };
}
