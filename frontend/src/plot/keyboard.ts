// Every gesture of the plot, by keys. Holding an arrow is one gesture, and one step for Undo.

import * as drags from "./drags";
import { type Axis, inside, type Place, pixelOf } from "./frame";
import { isPoint, rowsWhere } from "./scene";
import type { Drag, Stage } from "./stage";
import type { Targets } from "./targets";

/** Only where the plot can alter the measured data. The rest are in the catalogue. */
export const MORE_KEYS = "Delete leaves a point out, and N adds one.";

/** The letter of a key, and on a keyboard of another alphabet that which is printed beside it. */
function letterOf({ key, code }: KeyboardEvent): string {
  return (/^[ -~]$/.test(key) ? key : (/^Key(.)$/.exec(code)?.[1] ?? "")).toLowerCase();
}

export function undoKey(event: KeyboardEvent): "undo" | "redo" | null {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return null;
  const letter = letterOf(event);
  if (letter === "z") return event.shiftKey ? "redo" : "undo";
  return letter === "y" ? "redo" : null;
}

const ARROWS: Record<string, [Axis, number]> = {
  ArrowLeft: ["x", -1],
  ArrowRight: ["x", 1],
  ArrowUp: ["y", -1],
  ArrowDown: ["y", 1],
};

/** How far an arrow key moves something, in pixels. Null for any other key. */
export function stepOf(event: KeyboardEvent): Place | null {
  if (!(event.key in ARROWS) || event.ctrlKey || event.metaKey) return null;
  const [axis, sign] = ARROWS[event.key];
  return { x: 0, y: 0, [axis]: sign * (event.shiftKey ? 20 : 2) };
}

export function followKeys(stage: Stage, surface: SVGSVGElement, targets: Targets): void {
  const { store } = stage;
  let held: { key: string; drag: Drag; at: Place } | null = null;

  function release(): void {
    const drag = held?.drag;
    held = null;
    drag?.end(true);
  }

  function nudge(event: KeyboardEvent, row: number, step: Place): void {
    const key = `${event.key} ${event.altKey}`;
    if (held?.key !== key) {
      release();
      const from = { x: 0, y: 0 };
      const points = drags.withItsGroup(stage, row);
      const [axis] = ARROWS[event.key];
      const drag = event.altKey
        ? drags.resizeBar(stage, points, axis, axis === "x" ? 1 : -1, from)
        : drags.movePoints(stage, points, from);
      held = { key, drag, at: from };
    }
    held.at = { x: held.at.x + step.x, y: held.at.y + step.y };
    held.drag.move(held.at, false);
  }

  /** Shows the point's numbers, and brings it into a zoomed view. */
  function arrive(row: number): void {
    const at = pixelOf(stage.frame, store.series.points, row);
    if (!inside(stage.frame, at) && stage.viewport.steered) {
      const { x, y } = drags.middleOf(stage);
      stage.viewport.pan(stage.frame, { x: x - at.x, y: y - at.y });
    }
    stage.pointed = { series: store.shown.active, row };
    stage.redraw();
  }

  function go(row: number, key: string): void {
    const rows = rowsWhere(store.series.points.x.length, (i) => isPoint(store.series, i));
    const here = rows.indexOf(row);
    const places = { PageUp: Math.max(0, here - 1), PageDown: here + 1, Home: 0 };
    const next = rows[places[key as keyof typeof places]] ?? rows.at(-1);
    if (next === undefined) return;
    targets.focus(next);
    arrive(next);
  }

  function actionFor(event: KeyboardEvent, row: number): (() => void) | null {
    const { key } = event;
    const { selection } = store.scene;
    if (event.ctrlKey || event.metaKey) {
      const all = () => store.select([...store.series.points.x.keys()]);
      return letterOf(event) === "a" ? all : null;
    }
    if (event.altKey) return null;
    const chosen = row < 0 ? selection : drags.withItsGroup(stage, row);
    if (["PageUp", "PageDown", "Home", "End"].includes(key)) return () => go(row, key);
    if (key === "Delete" || key === "Backspace")
      return () => drags.leaveOutOrPutBack(stage, chosen);
    if (key === "Escape" && selection.length) return () => store.select([]);
    if (key === "+" || key === "=") return () => drags.zoom(stage, 2 / 3);
    if (key === "-") return () => drags.zoom(stage, 3 / 2);
    if (key === "0") return () => drags.fitToView(stage);
    if (letterOf(event) === "n")
      return () => targets.focus(drags.addPoint(stage, drags.middleOf(stage)));
    const chooses = key === " " || (key === "Enter" && !event.shiftKey);
    return chooses && row >= 0 ? () => drags.toggle(stage, row) : null;
  }

  surface.addEventListener("keydown", (event) => {
    // A drag by the pointer is in progress, or a tool's handle has taken the key.
    if ((store.inGesture && !held) || event.defaultPrevented) return;
    const spot = targets.spotOf(event.target);
    if (spot && !held) store.activate(spot.series);
    const row = spot?.row ?? -1;
    const step = stepOf(event);
    if (step && row >= 0) nudge(event, row, step);
    else if (step && stage.viewport.steered) {
      stage.viewport.pan(stage.frame, { x: -5 * step.x, y: -5 * step.y });
      stage.redraw();
    } else {
      const action = actionFor(event, row);
      if (!action) return;
      release();
      action();
    }
    event.preventDefault();
  });
  surface.addEventListener("keyup", (event) => event.key in ARROWS && release());
  surface.addEventListener("pointerdown", release, { capture: true });
  surface.addEventListener("focusin", (event) => {
    const spot = targets.spotOf(event.target);
    if (!spot || store.inGesture || !(event.target as Element).matches(":focus-visible")) return;
    store.activate(spot.series);
    arrive(spot.row);
  });
  surface.addEventListener("focusout", () => {
    release();
    stage.pointed = null;
    // Later, because the focus may be leaving an element that a redraw is removing.
    queueMicrotask(stage.redraw);
  });
}
