// The u(x) and u(y) sliders. Each shows the typical u of the selected points, or of all.

import { rootMeanSquare } from "../twin/cloud";
import { changeDetector, html, onEntered, parseNumber, set, write } from "./dom";
import type { Edit } from "./edits";
import { type Axis, rangeOf, tidy } from "./frame";
import { isPoint, picked, type Scene } from "./scene";
import type { Stage } from "./stage";
import { counted, number } from "./words";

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
  const rows = scene.selection.filter((row) => isPoint(scene, row));
  const { ux, uy } = scene.points;
  return rows.length && (ux.some(Boolean) || uy.some(Boolean)) ? rows : null;
}

function sliderOf(stage: Stage, axis: Axis) {
  const { store } = stage;
  const field = `u${axis}` as const;
  const range = html("input", "range", {
    type: "range",
    min: 0,
    step: 1,
    "aria-label": `u(${axis})`,
  });
  const typed = html("input", "field", {
    inputmode: "decimal",
    "aria-label": `Typical u of ${axis}`,
  });
  const unit = html("span", "unit");
  const element = html("div", "slider", {}, html("span", "", {}, `u(${axis})`), range, typed, unit);
  const stopsChanged = changeDetector();
  let stops = [0];
  let sliding = false;

  const editFor = (size: number): Edit => ({
    kind: "size",
    field,
    size,
    points: chosen(store.scene),
  });

  /** Drops a selection that the slider passes over, or its next move would act on that alone. */
  function settleScope(): void {
    const { scene } = store;
    if (scene.selection.length && !chosen(scene)) store.commit({ kind: "select", points: [] });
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
  for (const type of ["change", "pointerup", "pointercancel", "blur"])
    range.addEventListener(type, finish);

  typed.addEventListener("input", () => set(typed, { "aria-invalid": null, title: null }));
  onEntered(typed, () => {
    const size = parseNumber(typed.value);
    if (size >= 0 && Number.isFinite(size)) {
      settleScope();
      store.commit(editFor(size));
    } else set(typed, { "aria-invalid": "true", title: "Type a number that is zero or more." });
  });

  const valueChanged = changeDetector();

  function draw(): void {
    const { shown: scene, picture } = store;
    const rows = chosen(scene);
    const typical = rootMeanSquare(rows ? picked(scene.points[field], rows) : picture.used[field]);
    if (!sliding && stopsChanged(scene.measured, scene.selection, typical)) {
      const [low, high] = rangeOf(scene.measured[axis]) ?? rangeOf(scene.points[axis]) ?? [0, 1];
      const measured = picked(scene.measured[field], rows ?? picture.rows).map((u) => u || 0);
      stops = stopsFor(high - low || Math.abs(high) || 1, rootMeanSquare(measured), typical);
      set(range, { max: stops.length - 1 });
      range.valueAsNumber = nearest(stops, typical);
    }
    const text = number(scene, typical, 2);
    const symbol = scene.measured.names[axis].unit;
    set(range, { "aria-valuetext": `${text} ${symbol}`.trim(), disabled: !picture.rows.length });
    set(typed, { disabled: !picture.rows.length });
    write(unit, symbol);
    // Otherwise an answer from the kernel would wipe what is being typed.
    if (valueChanged(typical, text, scene.selection.length)) {
      typed.value = text.includes("×") ? typical.toExponential(1) : text;
      set(typed, { "aria-invalid": null, title: null });
    }
  }
  return { element, draw };
}

export function slidersOf(stage: Stage) {
  const sliders = [sliderOf(stage, "x"), sliderOf(stage, "y")];
  const scope = html("p", "scope");
  const element = html("div", "sliders", {}, scope, ...sliders.map((slider) => slider.element));

  function draw(): void {
    const rows = chosen(stage.store.shown);
    const some =
      rows?.length === 1 ? `point ${rows[0] + 1}` : counted(rows?.length ?? 0, "selected point");
    write(scope, `Uncertainty of ${rows ? some : "all points"}`);
    for (const slider of sliders) slider.draw();
  }
  return { element, draw };
}
