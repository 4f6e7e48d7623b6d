// The points: dots and bars, the ghosts of moved ones, and the rings of selection and warning.

import { changeDetector, set, show, svg } from "./dom";
import { type Frame, inside, pixelOf } from "./frame";
import { isAdded, rowsWhere } from "./scene";
import { bars, cross, diamond, dot, ellipse, joined, ring, segment } from "./shapes";
import { CROWD, MANY, type Stage, standIn } from "./stage";
import { swarmLayer } from "./swarm";

/** No more than can be drawn within a frame, taken evenly from those in view. */
function someOf(stage: Stage, rows: number[]): number[] {
  if (rows.length <= MANY) return rows;
  const { frame, store } = stage;
  const seen = rows.filter((row) => inside(frame, pixelOf(frame, store.shown.points, row)));
  const step = Math.ceil(seen.length / MANY);
  return seen.filter((_, i) => i % step === 0);
}

/** The rows in view, or null if those are still too many for bars. */
function fewInView(frame: Frame, stage: Stage): number[] | null {
  const { x, y } = stage.store.shown.points;
  const [[left, right], [bottom, top]] = [frame.x.range, frame.y.range];
  const seen = [];
  for (const row of stage.store.picture.rows) {
    if (x[row] < left || x[row] > right || y[row] < bottom || y[row] > top) continue;
    if (seen.push(row) > MANY) return null;
  }
  return seen;
}

export function marksLayer(stage: Stage) {
  const names = [
    ...["trails", "ghosts", "ellipses", "bars", "bars supposed", "bars out", "out"],
    ...["dots", "dots supposed", "added", "warned", "stressed"],
  ];
  const paths = Object.fromEntries(names.map((name) => [name, svg("path", name)]));
  const element = svg("g", "marks", {}, ...Object.values(paths));
  // Outside the clip, so that a point dragged past the edge stays in sight.
  const selected = svg("path", "selected");
  const swarm = swarmLayer();
  const pointsChanged = changeDetector();

  function drawPoints(): void {
    const { frame, store } = stage;
    const { shown: scene, picture } = store;
    const { points, measured } = scene;
    const draw = (name: string, rows: number[], shape: Parameters<typeof joined>[3]) =>
      set(paths[name], { d: joined(frame, points, rows, shape) });

    const few = points.x.length <= MANY ? picture.rows : fewInView(frame, stage);
    show(swarm.element, !few);
    if (!few) swarm.draw(frame, picture.used.x, picture.used.y);
    const crowded = !few || few.length > CROWD;
    element.classList.toggle("eiv-crowded", crowded);

    const moved = someOf(stage, picture.moved);
    const isMoved = new Set(moved);
    const added = rowsWhere(picture.added, () => true).map((i) => measured.x.length + i);
    const resized = (row: number) =>
      points.ux[row] !== measured.ux[row] || points.uy[row] !== measured.uy[row];
    const supposed = (row: number) => isMoved.has(row) || resized(row);
    const inFit = (row: number) => !scene.leftOut.has(row);
    const rows = few ?? [];
    const bar = bars(frame, points, !crowded);
    const out = someOf(stage, [...scene.leftOut.keys()]);

    const asMeasured = rows.filter((row) => !supposed(row));
    const inPlace = rows.filter((row) => !isMoved.has(row) && !isAdded(scene, row));
    draw("bars", asMeasured, bar);
    draw("bars supposed", rows.filter(supposed), bar);
    draw("bars out", out, bar);
    draw("ellipses", rows, ellipse(frame, points));
    draw("dots", inPlace, dot);
    draw("dots supposed", moved.filter(inFit), dot);
    draw("added", added, diamond);
    draw("out", out, cross);
    draw("trails", moved, (at, row) => segment(pixelOf(frame, measured, row), at));
    set(paths.ghosts, { d: joined(frame, measured, moved, ring(4)) });
  }

  const selectionChanged = changeDetector();

  function draw(): void {
    const { frame, store } = stage;
    const { points, measured, leftOut, selection, warnings } = store.shown;
    if (pointsChanged(frame, points, measured, leftOut)) drawPoints();
    const warned = standIn(stage) ? [] : [...new Set(warnings.flatMap((each) => each.points))];
    set(paths.warned, { d: joined(frame, points, warned, ring(12)) });
    set(paths.stressed, { d: joined(frame, points, stage.stressed, ring(12)) });
    if (selectionChanged(frame, points, selection, store.inGesture)) {
      const seen = (row: number) => store.inGesture || inside(frame, pixelOf(frame, points, row));
      const size = selection.length > CROWD ? 4 : 8;
      set(selected, {
        d: joined(frame, points, someOf(stage, selection).filter(seen), ring(size)),
      });
    }
  }
  return { element, selected, canvas: swarm.element, draw };
}
