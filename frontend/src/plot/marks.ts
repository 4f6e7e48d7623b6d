// The points: dots and bars, the ghosts of moved ones, and the rings of selection and warning.

import { changeDetector, children, set, show, svg } from "./dom";
import { type Frame, inside, pixelOf } from "./frame";
import { colourOf, colourStyle, markerOf } from "./looks";
import { countOf, endsOf, isAdded, isOutside, rowsWhere, type Scene, type Series } from "./scene";
import { bars, cross, dot, ellipse, joined, plus, ring, type Shape, segment } from "./shapes";
import { CROWD, isFitHidden, MANY, type Stage } from "./stage";
import { swarmLayer } from "./swarm";

const KINDS = [
  ...["trails", "ghosts", "ellipses", "bars", "bars supposed", "bars out", "out"],
  ...["dots", "dots supposed", "added"],
];

/** No more than can be drawn within a frame, taken evenly from those in view. */
function someOf(frame: Frame, { points }: Series, rows: number[]): number[] {
  if (rows.length <= MANY) return rows;
  const seen = rows.filter((row) => inside(frame, pixelOf(frame, points, row)));
  const step = Math.ceil(seen.length / MANY);
  return seen.filter((_, i) => i % step === 0);
}

/** Each series' rows that are to be drawn, or null if those in view are too many for bars. */
function fewInView(frame: Frame, scene: Scene): number[][] | null {
  const isFew = countOf(scene) <= MANY;
  const [[left, right], [bottom, top]] = [frame.x.range, frame.y.range];
  let count = 0;
  const each = scene.series.map(({ points: { x, y }, leftOut }) => {
    const seen = [];
    for (let row = 0; row < x.length && count <= MANY; row++) {
      const isIn = x[row] >= left && x[row] <= right && y[row] >= bottom && y[row] <= top;
      if (!(isFew || isIn) || leftOut.has(row)) continue;
      seen.push(row);
      count++;
    }
    return seen;
  });
  return count > MANY ? null : each;
}

export function marksLayer(stage: Stage) {
  const pale = svg("g", "pale");
  const vivid = svg("g");
  const [warned, stressed] = [svg("path", "warned"), svg("path", "stressed")];
  const element = svg("g", "marks", {}, pale, vivid, warned, stressed);
  // Outside the clip, so that a ring at the edge is whole.
  const selected = svg("path", "selected");
  const swarm = swarmLayer();
  const [pointsChanged, selectionChanged] = [changeDetector(), changeDetector()];
  const swarmChanged = changeDetector();
  const seriesChanged: ReturnType<typeof changeDetector>[] = [];

  function drawSeries(index: number, groups: Element[], few: number[], crowded: boolean): void {
    const { frame, store } = stage;
    const series = store.shown.series[index];
    const { points, measured, leftOut } = series;
    const picture = store.picture.each[index];
    const draw = (kind: string, rows: number[], shape: Shape, of = points) =>
      set(groups[1].children[KINDS.indexOf(kind)], { d: joined(frame, of, rows, shape) });

    const marker = store.shown.series.length > 1 ? markerOf(index, crowded ? 2 : 3.4) : dot;
    const bar = bars(frame, points, !crowded);
    const moved = someOf(frame, series, picture.moved);
    const isMoved = new Set(moved);
    const isInPlace = (row: number) => !isMoved.has(row) && !isAdded(series, row);
    const isSupposed = (row: number) =>
      isMoved.has(row) ||
      points.ux[row] !== measured.ux[row] ||
      points.uy[row] !== measured.uy[row];
    const outside = series.range ? few.filter((row) => isOutside(series, row)) : [];
    const rows = series.range ? few.filter((row) => !isOutside(series, row)) : few;
    const out = someOf(frame, series, [...leftOut.keys()]);
    const added = rowsWhere(picture.added, () => true).map((i) => measured.x.length + i);

    set(groups[0].children[0], { d: joined(frame, points, outside, bar) });
    set(groups[0].children[1], { d: joined(frame, points, outside.filter(isInPlace), marker) });
    draw(
      "bars",
      rows.filter((row) => !isSupposed(row)),
      bar,
    );
    draw("bars supposed", rows.filter(isSupposed), bar);
    draw("bars out", out, bar);
    draw("ellipses", crowded ? [] : rows, ellipse(frame, points));
    draw("dots", rows.filter(isInPlace), marker);
    draw(
      "dots supposed",
      moved.filter((row) => !leftOut.has(row)),
      marker,
    );
    draw("added", added, plus);
    draw("out", out, cross);
    const trail: Shape = (at, row) => {
      const from = pixelOf(frame, measured, row);
      return Number.isNaN(from.x + from.y) ? "" : segment(from, at);
    };
    draw("trails", moved, trail);
    draw("ghosts", moved, ring(4), measured);
  }

  /** A few moved points are drawn over the swarm, which then need not be painted again. */
  function drawSwarm(): void {
    const { frame, store } = stage;
    const flocks = store.shown.series.map((series, index) => {
      const { x, y } =
        store.picture.each[index].moved.length > MANY ? series.points : series.measured;
      return { x, y, colour: colourOf(store.shown, index), vivid: endsOf(series.range) };
    });
    const parts = flocks.flatMap(({ x, y, vivid }) => [x, y, ...vivid]);
    if (swarmChanged(frame, flocks.length, ...parts)) swarm.draw(frame, flocks);
  }

  function drawPoints(): void {
    const { frame, store } = stage;
    const scene = store.shown;
    const few = fewInView(frame, scene);
    show(swarm.element, !few);
    if (!few) drawSwarm();
    const count = few?.flat().length ?? Infinity;
    element.classList.toggle("eiv-crowded", count > CROWD);
    const group = (kinds: string[]) => () =>
      svg("g", "", {}, ...kinds.map((kind) => svg("path", kind)));
    const pales = children(pale, scene.series.length, group(["bars", "dots"]));
    children(vivid, scene.series.length, group(KINDS)).forEach((own, index) => {
      seriesChanged[index] ??= changeDetector();
      const rows = few?.[index] ?? [];
      if (!seriesChanged[index](own, frame, scene.series[index], pales.length, count)) return;
      for (const each of [own, pales[index]]) set(each, { style: colourStyle(scene, index) });
      drawSeries(index, [pales[index], own], rows, count > CROWD);
    });
  }

  function draw(): void {
    const { frame, store } = stage;
    const { series } = store;
    const { selection } = store.shown;
    if (pointsChanged(frame, store.shown.series)) drawPoints();
    const rings = (rows: number[], size: number) => joined(frame, series.points, rows, ring(size));
    // A warning is of the points as they were, and one that was dragged is not to be scolded.
    const isAsMeasured = (row: number) =>
      series.points.x[row] === series.measured.x[row] &&
      series.points.y[row] === series.measured.y[row];
    const isWarning = store.shown.confirmed && !isFitHidden(stage);
    set(warned, { d: rings(isWarning ? series.warned.filter(isAsMeasured) : [], 12) });
    set(stressed, { d: rings(stage.stressed, 12) });
    if (selectionChanged(frame, series.points, selection)) {
      const seen = (row: number) => inside(frame, pixelOf(frame, series.points, row));
      const size = selection.length > CROWD ? 4 : 8;
      set(selected, { d: rings(someOf(frame, series, selection).filter(seen), size) });
    }
  }
  return { element, selected, canvas: swarm.element, draw };
}
