// The gestures themselves, whether a pointer or the keyboard makes them.

import { set } from "./dom";
import type { Edit, Values } from "./edits";
import { AXES, type Axis, inside, type Place, pixelOf, tidy } from "./frame";
import { isPoint, rowsWhere } from "./scene";
import type { Drag, Stage } from "./stage";

const between = (from: Place, to: Place): Place => ({ x: to.x - from.x, y: to.y - from.y });

/** Shows each edit while the drag lasts, and makes the last one. */
function editing(
  stage: Stage,
  editFor: (to: Place, shift: boolean) => Edit,
  click = () => {},
): Drag {
  const { store } = stage;
  let last: Edit | undefined;
  store.preview();
  return {
    move(to, shift) {
      last = editFor(to, shift);
      store.preview(last);
    },
    end(moved) {
      if (moved && last) return store.commit(last);
      store.cancel();
      click();
    },
  };
}

export const select = (stage: Stage, points: number[]) =>
  stage.store.commit({ kind: "select", points });

export function toggle(stage: Stage, row: number): void {
  const { selection } = stage.store.scene;
  const others = selection.filter((other) => other !== row);
  select(stage, others.length < selection.length ? others : [...others, row]);
}

/** The point, or the whole selection if it is one of them. */
export function withItsGroup({ store: { scene } }: Stage, row: number): number[] {
  return scene.selection.includes(row) ? scene.selection.filter((i) => isPoint(scene, i)) : [row];
}

export function movePoints(stage: Stage, points: number[], from: Place, click?: () => void): Drag {
  const { frame } = stage;
  const start = stage.store.scene.points;
  const editFor = (to: Place, locked: boolean): Edit => {
    const by = between(from, to);
    if (locked) by[Math.abs(by.x) > Math.abs(by.y) ? "y" : "x"] = 0;
    const values: Values = {};
    for (const axis of AXES) {
      const step = frame[axis].rounded(by[axis] / frame[axis].gain);
      if (step) values[axis] = points.map((row) => tidy(start[axis][row] + step));
    }
    return { kind: "suppose", points, ...values };
  };
  return editing(stage, editFor, click);
}

/** The bar grows by as much as the pointer moves, so a handle need not sit on its cap. */
export function resizeBar(stage: Stage, points: number[], axis: Axis, side: number, from: Place) {
  const scale = stage.frame[axis];
  const start = stage.store.scene.points[`u${axis}`];
  return editing(stage, (to) => {
    const growth = scale.rounded((side * (to[axis] - from[axis])) / Math.abs(scale.gain));
    const values = points.map((row) => Math.max(0, tidy(start[row] + growth)));
    return { kind: "suppose", points, ...(growth ? { [`u${axis}`]: values } : {}) };
  });
}

export function boxSelect(
  stage: Stage,
  box: Element,
  from: Place,
  adding: boolean,
  click: () => void,
) {
  const { frame } = stage;
  const { points, selection } = stage.store.scene;
  const kept = new Set(adding ? selection : []);
  const editFor = (to: Place): Edit => {
    const [left, right] = [from.x, to.x].sort((a, b) => a - b);
    const [top, bottom] = [from.y, to.y].sort((a, b) => a - b);
    set(box, { d: `M${left} ${top}H${right}V${bottom}H${left}z` });
    const caught = (row: number) => {
      const at = pixelOf(frame, points, row);
      return kept.has(row) || (inside({ left, right, top, bottom }, at) && inside(frame, at));
    };
    return { kind: "select", points: rowsWhere(points.x.length, caught) };
  };
  return editing(stage, editFor, click);
}

export function pan(stage: Stage, from: Place, click: () => void): Drag {
  const { frame } = stage;
  return {
    move(to) {
      stage.viewport.pan(frame, between(from, to));
      stage.redraw();
    },
    end: (moved) => moved || click(),
  };
}

export function addPoint(stage: Stage, at: Place): number {
  const { frame, store } = stage;
  const [x, y] = AXES.map((axis) => frame[axis].rounded(frame[axis].value(at[axis])));
  store.commit({ kind: "add", x, y });
  return store.scene.points.x.length - 1;
}

/** Leaves the points out, or puts them back if they all are out. */
export function leaveOutOrPutBack(stage: Stage, points: number[]): void {
  const { store } = stage;
  const { leftOut, measured } = store.scene;
  const added = points.filter((row) => row >= measured.x.length);
  const going = stage.canLeaveOut ? points.filter((row) => !leftOut.has(row)) : added;
  // The added points that remain are numbered anew, so the selection would pass to others.
  if (added.length) select(stage, []);
  if (going.length) store.commit({ kind: "leaveOut", points: going, reason: "" });
  else if (stage.canLeaveOut) store.commit({ kind: "putBack", points });
}

export function zoom(stage: Stage, factor: number, pivot = middleOf(stage)): void {
  stage.viewport.zoom(stage.frame, pivot, factor);
  stage.redraw();
}

export function fitToView(stage: Stage): void {
  stage.viewport.fit(stage.store.scene);
  stage.redraw();
}

export const middleOf = ({ frame }: Stage): Place => ({
  x: (frame.left + frame.right) / 2,
  y: (frame.top + frame.bottom) / 2,
});
