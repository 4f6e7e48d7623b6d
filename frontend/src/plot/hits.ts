// What is under the pointer.

import { AXES, type Axis, inside, type Place, pixelOf } from "./frame";
import { isPoint } from "./scene";
import { barsOf } from "./shapes";
import { MANY, type Stage } from "./stage";

export const REACH = 12;
const CAP_REACH = 8;
// Real bars are often two pixels long, and a handle must not lie within the reach of its point.
const HANDLE_DISTANCE = 26;

/** One end of one bar. `side` is +1 towards the right or the bottom. */
export interface Grip {
  row: number;
  axis: Axis;
  side: number;
  at: Place;
}

export const distance = (a: Place, b: Place) => Math.hypot(a.x - b.x, a.y - b.y);

/** Of points that coincide, a selected one is taken, so that each can be reached through the table. */
export function nearestPoint({ frame, store }: Stage, at: Place, reach = REACH): number {
  const { points, selection } = store.shown;
  const { x, y } = points;
  let [nearest, least] = [-1, reach * reach + 1e-6];
  for (let row = 0; row < x.length; row++) {
    const [dx, dy] = [frame.x.pixel(x[row]) - at.x, frame.y.pixel(y[row]) - at.y];
    if (dx * dx + dy * dy > least || !inside(frame, { x: at.x + dx, y: at.y + dy })) continue;
    if (!Number.isNaN(dx + dy)) [nearest, least] = [row, dx * dx + dy * dy];
  }
  if (nearest < 0 || selection.includes(nearest)) return nearest;
  const centre = pixelOf(frame, points, nearest);
  return selection.find((row) => distance(pixelOf(frame, points, row), centre) < 2) ?? nearest;
}

function ends({ frame, store }: Stage, row: number, shortest: number): Grip[] {
  const centre = pixelOf(frame, store.shown.points, row);
  const lengths = barsOf(frame, store.shown.points, row);
  return AXES.flatMap((axis) =>
    [-1, 1].map((side) => {
      const at = { ...centre, [axis]: centre[axis] + side * Math.max(lengths[axis], shortest) };
      return { row, axis, side, at };
    }),
  );
}

/** The handles of the one selected point. That of a bar which leaves the plot waits at its edge. */
export function handlesOf(stage: Stage): Grip[] {
  const { frame, store, mode } = stage;
  const [row, another] = store.shown.selection;
  if (mode !== "move" || another !== undefined || !isPoint(store.shown, row)) return [];
  const centre = pixelOf(frame, store.shown.points, row);
  if (!inside(frame, centre)) return [];
  return ends(stage, row, HANDLE_DISTANCE).map((grip) => {
    const { axis, side, at } = grip;
    const edge = side * Math.max(side * frame[axis].start, side * frame[axis].end);
    const room = Math.max(HANDLE_DISTANCE, side * (edge - centre[axis]));
    const length = Math.min(room, side * (at[axis] - centre[axis]));
    return { ...grip, at: { ...at, [axis]: centre[axis] + side * length } };
  });
}

function nearestOf(grips: Grip[], at: Place, reach: number): Grip | undefined {
  const near = grips.filter((grip) => distance(grip.at, at) <= reach);
  return near.sort((a, b) => distance(a.at, at) - distance(b.at, at))[0];
}

/** A handle, or else the cap of any point's bar. */
export function gripAt(stage: Stage, at: Place): Grip | undefined {
  const handle = nearestOf(handlesOf(stage), at, REACH);
  const { rows } = stage.store.picture;
  if (handle || rows.length > MANY || !inside(stage.frame, at)) return handle;
  const inLine = rows.filter((row) => {
    const centre = pixelOf(stage.frame, stage.store.shown.points, row);
    return AXES.some((axis) => Math.abs(centre[axis] - at[axis]) <= CAP_REACH);
  });
  const caps = inLine.flatMap((row) => ends(stage, row, 0));
  return nearestOf(caps, at, CAP_REACH);
}
