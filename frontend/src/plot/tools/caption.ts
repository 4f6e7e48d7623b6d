// The line under the plot, and the small controls that appear beside it when they apply.

import { withEnd } from "../brackets";
import { button, changeDetector, html, numberField, onEntered, set, show, write } from "../dom";
import { leaveOutOrPutBack } from "../drags";
import { countOf, isAdded } from "../scene";
import { enter, type Piece, type Stage, toolOf } from "../stage";
import { typeable } from "../words";

const HINTS = {
  move: "Drag a point to see what it would change. Drag a bracket on the x axis to fit only a part.",
  select: "Tap points, or drag a box round them.",
  pan: "Drag to pan. Pinch, or Ctrl and the wheel, to zoom.",
  empty: "Points appear here as you type or paste them.",
};

/** What can be dragged, what can be done with the selection, or what became of the last gesture. */
export function captionOf(stage: Stage): Piece {
  const { store } = stage;
  const text = html("span");
  const leave = button("", () => leaveOutOrPutBack(stage, store.scene.selection));
  const reason = html("input", "field", {
    placeholder: "Reason",
    "aria-label": "Reason for leaving out",
  });
  const clear = button("Deselect", () => store.select([]));
  const done = button("Done", () => enter(stage, "move"));
  const element = html("div", "caption", {}, text, reason, leave, clear, done);
  const reasonChanged = changeDetector();
  // A click on another point changes the selection before the field reports its text.
  let explained = { series: 0, rows: [] as number[] };

  reason.addEventListener("input", () => {
    explained = { series: store.scene.active, rows: store.scene.selection };
  });
  onEntered(reason, () => {
    const { series, rows } = explained;
    const points = rows.filter(
      (row) => series === store.scene.active && store.series.leftOut.has(row),
    );
    explained.rows = [];
    if (points.length) store.commit({ kind: "leaveOut", points, reason: reason.value.trim() });
  });

  function draw(): void {
    const { shown: scene, series, note } = store;
    const { mode } = stage;
    const selection = toolOf(stage) ? [] : scene.selection;
    const [first] = selection;
    const allOut = selection.length > 0 && selection.every((row) => series.leftOut.has(row));
    const hint = typeof mode === "string" ? HINTS[countOf(scene) ? mode : "empty"] : mode.hint;
    const chosen = selection.length === 1 ? `Point ${first + 1}` : `${selection.length} points`;
    write(
      text,
      note || (selection.length ? `${chosen} ${allOut ? "left out" : "selected"}` : hint),
    );
    set(text, { "data-note": Boolean(note) });
    write(leave, allOut ? "Put back" : isAdded(series, first) ? "Remove" : "Leave out");
    for (const control of [leave, clear]) show(control, selection.length > 0 && !note);
    show(reason, allOut && !note);
    show(done, mode !== "move");
    const why = series.leftOut.get(first) ?? "";
    if (reasonChanged(first, why)) reason.value = why;
  }
  return { element, draw };
}

/** The ends of the range as numbers, once a bracket has been moved. */
export function rangeFieldsOf({ store }: Stage): Piece {
  const fields = ["Fit from", "Fit to"].map((label, end) =>
    numberField(label, (value) => {
      const range = withEnd(store.series.range, end, value);
      if ((range?.[0] ?? -Infinity) > (range?.[1] ?? Infinity)) return false;
      store.commit({ kind: "range", range });
    }),
  );
  const [from, to] = fields.map((field) => field.element);
  set(from, { placeholder: "first" });
  set(to, { placeholder: "last" });
  const [scope, unit] = [html("p", "scope"), html("span", "unit")];
  const all = button("All", () => store.commit({ kind: "range", range: null }), {
    "aria-label": "Fit all points",
  });
  const element = html(
    "div",
    "limits",
    {},
    scope,
    html("div", "row", {}, from, "to", to, unit, all),
  );

  function draw(): void {
    const { shown: scene, series } = store;
    // Fields that came during the gesture could take room from the plot.
    if (!store.inGesture) show(element, series.range !== null);
    write(scope, `Fitted range of ${scene.names.x.name}`);
    write(unit, scene.names.x.unit);
    for (const [end, limit] of series.range?.entries() ?? []) {
      fields[end].show(limit === null ? "" : typeable(scene, limit));
    }
  }
  return { element, draw };
}

/** Offered where one point has been given a u, and the others having none leaves no fit. */
export function spreadOf({ store }: Stage): Piece {
  function offer() {
    const { selection } = store.scene;
    const { points } = store.series;
    const isExact = (row: number) => !points.ux[row] && !points.uy[row];
    const [from] = selection;
    if (store.picture.result || selection.length !== 1 || isExact(from)) return null;
    const rows = Array.from(store.picture.rows).filter(isExact);
    const [ux, uy] = [points.ux, points.uy].map((u) => rows.map(() => u[from]));
    return rows.length ? ({ kind: "suppose", points: rows, ux, uy } as const) : null;
  }
  const element = button("Give the other points this u", () => {
    const edit = offer();
    if (edit) store.commit(edit);
  });
  element.classList.add("eiv-keep");
  return { element, draw: () => show(element, offer() !== null) };
}

/** Offered while a slider or a handle has changed an uncertainty. */
export function keepOf({ store }: Stage): Piece {
  const title = "Make them the measured uncertainties. Reports say that this was done.";
  const element = button("Keep these uncertainties", () => store.commit({ kind: "keep" }), {
    title,
  });
  element.classList.add("eiv-keep");
  // A button that came during the gesture could bring a scroll bar, and move the slider.
  const draw = () =>
    store.inGesture || show(element, store.picture.resized.ux || store.picture.resized.uy);
  return { element, draw };
}
