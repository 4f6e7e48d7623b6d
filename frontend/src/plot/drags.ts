// The gestures themselves, whether a pointer or the keyboard makes them.

import { set } from "./dom";
import type { Edit, Values } from "./edits";
import { AXES, type Axis, inside, type Place, pixelOf, tidy } from "./frame";
import { rowsWhere } from "./scene";
import type { Drag, Stage } from "./stage";

const between = (from: Place, to: Place): Place => ({ x: to.x - from.x, y: to.y - from.y });

/** Shows each edit while the drag lasts, and makes the last one. */
export function editing(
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

export function toggle({ store }: Stage, row: number): void {
  const { selection } = store.scene;
  const others = selection.filter((other) => other !== row);
  store.select(others.length < selection.length ? others : [...others, row]);
}

/** The point first, and with it the rest of the selection if it is part of that. */
export function withItsGroup({ store: { scene } }: Stage, row: number): number[] {
  const others = scene.selection.filter((other) => other !== row);
  return others.length < scene.selection.length ? [row, ...others] : [row];
}

/** The view widens to keep the first of the points in sight. */
export function movePoints(stage: Stage, points: number[], from: Place, click?: () => void): Drag {
  const { frame } = stage;
  const start = stage.store.series.points;
  const lead = pixelOf(frame, start, points[0]);
  const editFor = (to: Place, locked: boolean): Edit => {
    const by = between(from, to);
    if (locked) by[Math.abs(by.x) > Math.abs(by.y) ? "y" : "x"] = 0;
    stage.viewport.stretch(frame, { x: lead.x + by.x, y: lead.y + by.y });
    const values: Values = {};
    for (const axis of AXES.filter((each) => by[each])) {
      const moved = (value: number) => {
        const change = frame[axis].change(value, by[axis]);
        return change ? tidy(value + change) : value;
      };
      values[axis] = points.map((row) => moved(start[axis][row]));
    }
    return { kind: "suppose", points, ...values };
  };
  return editing(stage, editFor, click);
}

/** The bar's end moves as far as the pointer does, so a handle need not sit on its cap. */
export function resizeBar(stage: Stage, points: number[], axis: Axis, side: number, from: Place) {
  const scale = stage.frame[axis];
  const { [axis]: values, [`u${axis}` as const]: us } = stage.store.series.points;
  const sign = side * Math.sign(scale.gain);
  return editing(stage, (to) => {
    const resized = (row: number) => {
      const end = values[row] + sign * us[row];
      // On a logarithmic scale the lower end may lie below the plot, where its handle does not.
      const seen = scale.log ? Math.max(end, Math.min(values[row], scale.range[0])) : end;
      const growth = sign * scale.change(seen, to[axis] - from[axis]);
      return growth ? Math.max(0, tidy(us[row] + growth)) : us[row];
    };
    return { kind: "suppose", points, [`u${axis}`]: points.map(resized) };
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
  const { points } = stage.store.series;
  const kept = new Set(adding ? stage.store.scene.selection : []);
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
  return store.series.points.x.length - 1;
}

/** Leaves the points out, or puts them back if they all are out. */
export function leaveOutOrPutBack(stage: Stage, points: number[]): void {
  const { store } = stage;
  const { leftOut, measured } = store.series;
  const added = points.filter((row) => row >= measured.x.length);
  const going = stage.canAlter ? points.filter((row) => !leftOut.has(row)) : added;
  // The added points that remain are numbered anew, so the selection would pass to others.
  if (added.length) store.select([]);
  if (going.length) store.commit({ kind: "leaveOut", points: going, reason: "" });
  else if (stage.canAlter) store.commit({ kind: "putBack", points });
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
