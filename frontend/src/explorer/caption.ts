// The line under the plot: what can be dragged, or what can be done with the selection.

import type { Board, Piece } from "../plot/board";
import { button, changeDetector, html, onEntered, show, write } from "../plot/dom";
import { leaveOutOrPutBack, select } from "../plot/drags";
import { isAdded } from "../plot/scene";
import { toolOf } from "../plot/stage";
import { enter } from "./view";

const HINTS = {
  move: "Drag a point or the end of a bar to see what it would change. Double-click to add a point.",
  select: "Tap points, or drag a box round them.",
  pan: "Drag to pan. Pinch, or Ctrl and the wheel, to zoom.",
  empty: "Open a file, or type or paste numbers in the Data tab.",
};

export function captionOf(board: Board): Piece {
  const { store } = board;
  const text = html("span");
  const leave = button("", () => leaveOutOrPutBack(board, store.scene.selection));
  const reason = html("input", "field", {
    placeholder: "Reason",
    "aria-label": "Reason for leaving out",
  });
  const clear = button("Deselect", () => select(board, []));
  const done = button("Done", () => enter(board, "move"));
  const element = html("div", "caption", {}, text, reason, leave, clear, done);
  const reasonChanged = changeDetector();
  // A click on another point changes the selection before the field reports its text.
  let explained: number[] = [];

  reason.addEventListener("input", () => {
    explained = store.scene.selection;
  });
  const explain = () => {
    const points = explained.filter((row) => store.scene.leftOut.has(row));
    explained = [];
    if (points.length) store.commit({ kind: "leaveOut", points, reason: reason.value.trim() });
  };
  onEntered(reason, explain);

  function draw(): void {
    const scene = store.shown;
    const { mode } = board;
    const tool = toolOf(board);
    const selection = tool ? [] : scene.selection;
    const [first] = selection;
    const allOut = selection.length > 0 && selection.every((row) => scene.leftOut.has(row));
    const hint =
      typeof mode === "string" ? HINTS[scene.points.x.length ? mode : "empty"] : mode.hint;
    const chosen = selection.length === 1 ? `Point ${first + 1}` : `${selection.length} points`;
    write(text, selection.length ? `${chosen} ${allOut ? "left out" : "selected"}` : hint);
    write(leave, allOut ? "Put back" : isAdded(scene, first) ? "Remove" : "Leave out");
    for (const control of [leave, clear]) show(control, selection.length > 0);
    show(reason, allOut);
    show(done, mode !== "move");
    const why = scene.leftOut.get(first) ?? "";
    if (reasonChanged(first, why)) reason.value = why;
  }
  return { element, draw };
}

/** Offered where one point has been given a u, and the others having none leaves no fit. */
export function spreadOf({ store }: Board): Piece {
  function offer() {
    const { points, selection } = store.scene;
    const isExact = (row: number) => !points.ux[row] && !points.uy[row];
    const [from] = selection;
    if (store.picture.result || selection.length !== 1 || isExact(from)) return null;
    const rows = store.picture.rows.filter(isExact);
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
export function keepOf({ store }: Board): Piece {
  const title = "Make them the measured uncertainties. Reports say that this was done.";
  const element = button("Keep these uncertainties", () => store.commit({ kind: "keep" }), {
    title,
  });
  element.classList.add("eiv-keep");
  const draw = () => show(element, store.picture.resized.ux || store.picture.resized.uy);
  return { element, draw };
}
