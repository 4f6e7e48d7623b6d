// Which part of the plane is shown. It moves as little as it can, and never during a gesture.

import { AXES, type Extent, type Frame, type Place, padded, rangeOf, union, zoomed } from "./frame";
import type { Scene } from "./scene";

const MARGIN = 0.07;

/** The measured points with their bars, and any point that the line is held at. */
function home({ measured, points, settings }: Scene): Extent {
  const [x, y] = AXES.map((axis, i) => {
    const range = rangeOf(measured[axis], measured[`u${axis}`]) ?? rangeOf(points[axis]) ?? [0, 1];
    const held = settings.through?.[i];
    return padded(held === undefined ? range : union(range, [held, held]), MARGIN);
  });
  return { x, y };
}

function holding(extent: Extent, { points }: Scene, bars: boolean): Extent {
  const [x, y] = AXES.map((axis) => {
    const [low, high] = extent[axis];
    const [least, most] = rangeOf(points[axis], bars ? points[`u${axis}`] : undefined) ?? [
      low,
      high,
    ];
    const room = MARGIN * (Math.max(high, most) - Math.min(low, least));
    return [least < low ? least - room : low, most > high ? most + room : high] as Extent["x"];
  });
  return { x, y };
}

export class Viewport {
  extent: Extent = { x: [0, 1], y: [0, 1] };
  /** Whether the user has zoomed or panned, after which it stays where they put it. */
  steered = false;
  private layout = "";
  private home = "";

  follow(scene: Scene, whatIf: boolean): void {
    if (scene.layout !== this.layout) this.steered = false;
    this.layout = scene.layout;
    if (this.steered) return;
    // With nothing measured, the home would chase each added point.
    const start = scene.measured.x.length || !whatIf ? home(scene) : this.extent;
    const key = JSON.stringify(start);
    const extent = holding(whatIf && key === this.home ? this.extent : start, scene, false);
    if (JSON.stringify(extent) !== JSON.stringify(this.extent)) this.extent = extent;
    this.home = key;
  }

  fit(scene: Scene): void {
    this.steered = false;
    this.extent = holding(home(scene), scene, true);
    this.home = JSON.stringify(home(scene));
  }

  /** A factor under 1 zooms in. The data under `pivot`, in pixels, stay there. */
  zoom(frame: Frame, pivot: Place, factor: number): void {
    const [x, y] = AXES.map((a) => zoomed(frame[a].range, frame[a].value(pivot[a]), factor));
    this.extent = { x, y };
    this.steered = true;
  }

  /** The picture moves by so many pixels from where `frame` has it. */
  pan(frame: Frame, by: Place): void {
    const [x, y] = AXES.map((a) => frame[a].range.map((end) => end - by[a] / frame[a].gain));
    this.extent = { x, y } as Extent;
    this.steered = true;
  }
}
