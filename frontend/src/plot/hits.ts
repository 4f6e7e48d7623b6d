// What is under the pointer.

import { AXES, type Axis, clamped, inside, type Place, pixelOf } from "./frame";
import { countOf, isOutside, isPoint, type Spot } from "./scene";
import { barOf } from "./shapes";
import { MANY, type Stage, takesPoints } from "./stage";

export const REACH = 12;
const CAP_REACH = 8;
// Real bars are often two pixels long, and a handle must not lie within the reach of its point.
const HANDLE_DISTANCE = 26;

/** One end of one bar. `side` is +1 towards the right or the bottom. */
export interface Grip extends Spot {
  axis: Axis;
  side: number;
  at: Place;
}

export const distance = (a: Place, b: Place) => Math.hypot(a.x - b.x, a.y - b.y);

export const centreOf = ({ frame, store }: Stage, { series, row }: Spot) =>
  pixelOf(frame, store.shown.series[series].points, row);

function nearestIn({ frame, store }: Stage, index: number, at: Place, reach: number) {
  const series = store.shown.series[index];
  const { x, y } = series.points;
  const [left, right] = [at.x - reach - 1, at.x + reach + 1].map((pixel) => frame.x.value(pixel));
  let [row, least] = [-1, reach * reach + 1e-6];
  for (let i = 0; i < x.length; i++) {
    if (!(x[i] >= left && x[i] <= right)) continue;
    const dx = frame.x.pixel(x[i]) - at.x;
    const dy = frame.y.pixel(y[i]) - at.y;
    if (dx * dx + dy * dy <= least && inside(frame, { x: at.x + dx, y: at.y + dy })) {
      [row, least] = [i, dx * dx + dy * dy];
    }
  }
  // Of points that coincide, as those of a copied series do, one in its range and one of the active
  // series go first.
  const handicap = (isOutside(series, row) ? 1 : 0) + (index === store.shown.active ? 0 : 0.5);
  return row < 0 ? [] : [{ series: index, row, away: Math.sqrt(least) + handicap }];
}

/** Of points that coincide, a selected one is taken, so that each can be reached through the table. */
export function nearestPoint(stage: Stage, at: Place, reach = REACH): Spot | null {
  const { series, active, selection } = stage.store.shown;
  const found = series.flatMap((_, index) => nearestIn(stage, index, at, reach));
  const [nearest] = found.sort((a, b) => a.away - b.away);
  if (!nearest) return null;
  const spot = { series: nearest.series, row: nearest.row };
  if (spot.series !== active || selection.includes(spot.row)) return spot;
  const centre = centreOf(stage, spot);
  const coincides = (row: number) => distance(centreOf(stage, { ...spot, row }), centre) < 2;
  return { ...spot, row: selection.find(coincides) ?? spot.row };
}

function caps(stage: Stage, spot: Spot): Grip[] {
  const centre = centreOf(stage, spot);
  const { points } = stage.store.shown.series[spot.series];
  return AXES.flatMap((axis) =>
    barOf(stage.frame, points, spot.row, axis).map((end, i) => {
      return { ...spot, axis, side: i ? 1 : -1, at: { ...centre, [axis]: end } };
    }),
  );
}

/** A handle is at its bar's end, but never near the point, and waits at the edge of the plot. */
function handlesAround(stage: Stage, spot: Spot): Grip[] {
  const { frame, store } = stage;
  const series = store.shown.series[spot.series];
  if (!series || !isPoint(series, spot.row)) return [];
  const centre = centreOf(stage, spot);
  if (!inside(frame, centre)) return [];
  return caps(stage, spot).map((grip) => {
    const { axis, side, at } = grip;
    const end = clamped(at[axis], frame[axis].start, frame[axis].end);
    const length = Math.max(HANDLE_DISTANCE, side * (end - centre[axis]));
    return { ...grip, at: { ...at, [axis]: centre[axis] + side * length } };
  });
}

/** Those of the point under the pointer, or else of the one selected point. */
export function handlesOf(stage: Stage): Grip[] {
  const { selection, active } = stage.store.shown;
  const selected = selection.length === 1 ? { series: active, row: selection[0] } : null;
  const spot = stage.pointed ?? selected;
  return spot && takesPoints(stage) ? handlesAround(stage, spot) : [];
}

/** Whether the pointer is on its way from a point to one of its handles. */
export function isOnTheWay(stage: Stage, spot: Spot, at: Place): boolean {
  const grips = handlesAround(stage, spot);
  return grips.some(({ axis, at: end }) => {
    const centre = centreOf(stage, spot);
    const nearest = { ...centre, [axis]: clamped(at[axis], centre[axis], end[axis]) };
    return distance(nearest, at) <= REACH;
  });
}

function nearestOf(grips: Grip[], at: Place, reach: number): Grip | undefined {
  const near = grips.filter((grip) => distance(grip.at, at) <= reach);
  return near.sort((a, b) => distance(a.at, at) - distance(b.at, at))[0];
}

export const handleAt = (stage: Stage, at: Place) => nearestOf(handlesOf(stage), at, REACH);

/** A handle, or else the cap of any point's bar. */
export function gripAt(stage: Stage, at: Place): Grip | undefined {
  const handle = handleAt(stage, at);
  const { shown, picture } = stage.store;
  if (handle || countOf(shown) > MANY || !inside(stage.frame, at)) return handle;
  const spots = picture.each.flatMap(({ rows }, series) =>
    Array.from(rows, (row) => ({ series, row })),
  );
  const inLine = spots.filter((spot) => {
    const centre = centreOf(stage, spot);
    return AXES.some((axis) => Math.abs(centre[axis] - at[axis]) <= CAP_REACH);
  });
  return nearestOf(
    inLine.flatMap((spot) => caps(stage, spot)),
    at,
    CAP_REACH,
  );
}
