// Which part of the plane is shown. It moves as little as it can.

import {
  type Axis,
  type Extent,
  type Frame,
  type Place,
  padded,
  type Range,
  rangeOf,
  union,
  zoomed,
} from "./frame";
import type { Scene } from "./scene";

const MARGIN = 0.07;
// The pixels that are kept between a dragged point and the edge.
const CLEARANCE = 9;

const extentOf = (log: Extent["log"], along: (axis: Axis) => Range): Extent => ({
  x: along("x"),
  y: along("y"),
  log,
});

const logOf = ({ view }: Scene) => ({ x: view.logX, y: view.logY });

function reachOf(scene: Scene, part: "measured" | "points", axis: Axis, bars: boolean) {
  const each = scene.series.map(({ [part]: points }) =>
    rangeOf(points[axis], bars ? points[`u${axis}`] : undefined, logOf(scene)[axis]),
  );
  return union(each);
}

/** The measured points with their bars, and any point that the line is held at. */
function home(scene: Scene): Extent {
  const log = logOf(scene);
  return extentOf(log, (axis) => {
    const own = reachOf(scene, "measured", axis, true) ?? reachOf(scene, "points", axis, false);
    const held = scene.settings.through?.[axis === "x" ? 0 : 1];
    const pin = held === undefined ? null : rangeOf(Float64Array.of(held), undefined, log[axis]);
    return padded(union([own, pin]) ?? [0, 1], MARGIN);
  });
}

function holding(extent: Extent, scene: Scene, bars: boolean): Extent {
  return extentOf(extent.log, (axis) => {
    const [low, high] = extent[axis];
    const [least, most] = reachOf(scene, "points", axis, bars) ?? [low, high];
    const room = MARGIN * (Math.max(high, most) - Math.min(low, least));
    return [least < low ? least - room : low, most > high ? most + room : high];
  });
}

export class Viewport {
  extent: Extent = { x: [0, 1], y: [0, 1], log: { x: false, y: false } };
  /** Whether the user has zoomed or panned, after which it stays where they put it. */
  steered = false;
  private layout = "";
  private home = "";

  follow(scene: Scene, whatIf: boolean): void {
    const layout = JSON.stringify([scene.layout, logOf(scene)]);
    const isNew = layout !== this.layout;
    this.layout = layout;
    if (isNew) this.steered = false;
    if (this.steered) return;
    // With nothing measured, the home would chase each added point.
    const hasHome = isNew || !whatIf || scene.series.some(({ measured }) => measured.x.length);
    const start = hasHome ? home(scene) : this.extent;
    const key = JSON.stringify(start);
    this.move(holding(whatIf && key === this.home ? this.extent : start, scene, false));
    this.home = key;
  }

  fit(scene: Scene): void {
    this.steered = false;
    this.move(holding(home(scene), scene, true));
    this.home = JSON.stringify(home(scene));
  }

  /** The view of `frame`, widened as far as it takes to keep this pixel of it in sight. */
  stretch(frame: Frame, at: Place): void {
    const widened = (axis: Axis): Range => {
      const { span, gain } = frame[axis];
      const [low, high] = span;
      const place = frame[axis].drawn(at[axis]);
      const share = CLEARANCE / (Math.abs(gain) * (high - low) - CLEARANCE);
      const [least, most] = [place - share * (high - place), place + share * (place - low)];
      return Number.isNaN(place) ? span : [Math.min(low, least), Math.max(high, most)];
    };
    this.move(extentOf(this.extent.log, widened));
  }

  /** A factor under 1 zooms in. The data under `pivot`, in pixels, stay there. */
  zoom(frame: Frame, pivot: Place, factor: number): void {
    const along = (axis: Axis) => zoomed(frame[axis], frame[axis].drawn(pivot[axis]), factor);
    this.move(extentOf(this.extent.log, along));
    this.steered = true;
  }

  /** The picture moves by so many pixels from where `frame` has it. */
  pan(frame: Frame, by: Place): void {
    const along = (axis: Axis) => frame[axis].span.map((end) => end - by[axis] / frame[axis].gain);
    this.move(extentOf(this.extent.log, (axis) => along(axis) as Range));
    this.steered = true;
  }

  /** An extent that is the same object needs no redraw. */
  private move(extent: Extent): void {
    if (JSON.stringify(extent) !== JSON.stringify(this.extent)) this.extent = extent;
  }
}
