// SVG paths for many points at once. One path a kind of mark keeps a redraw within a frame.

import { uncertaintyAt } from "../twin/reading";
import type { Curve, Fit, Points, Straight } from "../twin/types";
import { type Axis, type Frame, type Place, pixelOf, px, type Range } from "./frame";

const CAP = 3.5;
// The cap of a shorter bar would only smudge the dot.
const SHORTEST = 2.5;

export type Shape = (at: Place, row: number) => string;

export function joined(frame: Frame, points: Points, rows: Iterable<number>, shape: Shape): string {
  let path = "";
  for (const row of rows) {
    const { x, y } = pixelOf(frame, points, row);
    if (!Number.isNaN(x + y)) path += shape({ x: px(x), y: px(y) }, row);
  }
  return path;
}

/** Drawn by the stroke's round cap, so the style sheet gives its size. */
export const dot = ({ x, y }: Place) => `M${x} ${y}h0`;

export const ring = (radius: number) => (at: Place) =>
  `M${px(at.x - radius)} ${at.y}a${radius} ${radius} 0 1 0 ${2 * radius} 0` +
  `a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;

export const plus = ({ x, y }: Place) => `M${x - 2} ${y - 6}h4v4h4v4h-4v4h-4v-4h-4v-4h4z`;
export const cross = ({ x, y }: Place) => `M${x - 4} ${y - 4}l8 8m0-8l-8 8`;
export const segment = (a: Place, b: Place) => `M${px(a.x)} ${px(a.y)}L${px(b.x)} ${px(b.y)}`;

/** The pixels of the two ends of a point's bar, the lesser first. */
export function barOf(frame: Frame, points: Points, row: number, axis: Axis): Range {
  const [value, u] = [points[axis][row], points[`u${axis}`][row] || 0];
  const [low, high] = [px(frame[axis].towards(value - u)), px(frame[axis].towards(value + u))];
  return axis === "x" ? [low, high] : [high, low];
}

export const bars = (frame: Frame, points: Points, caps: boolean) => (at: Place, row: number) => {
  const [left, right] = barOf(frame, points, row, "x");
  const [top, bottom] = barOf(frame, points, row, "y");
  const [w, h] = [(right - left) / 2, (bottom - top) / 2];
  let path = (w ? `M${left} ${at.y}H${right}` : "") + (h ? `M${at.x} ${top}V${bottom}` : "");
  if (!caps) return path;
  // Full caps on two short bars would close into a box.
  const [a, b] = [w, h].map((length) => px(Math.min(CAP, length / 2)));
  const [x, y] = [px(at.x - b), px(at.y - a)];
  if (w > SHORTEST) path += `M${left} ${y}v${2 * a}M${right} ${y}v${2 * a}`;
  if (h > SHORTEST) path += `M${x} ${top}h${2 * b}M${x} ${bottom}h${2 * b}`;
  return path;
};

/** The one-standard-uncertainty ellipse of a point whose two errors are correlated. */
export const ellipse = (frame: Frame, points: Points) => (_: Place, row: number) => {
  const [ux, uy, rho] = [points.ux[row], points.uy[row], points.rho[row]];
  if (!rho || !ux || !uy) return "";
  const lag = Math.acos(rho);
  const corners = Array.from({ length: 24 }, (_, i) => {
    const angle = (i * Math.PI) / 12;
    const x = frame.x.towards(points.x[row] + ux * Math.cos(angle));
    return `${px(x)} ${px(frame.y.towards(points.y[row] + uy * Math.cos(angle + lag)))}`;
  });
  return `M${corners.join("L")}z`;
};

/** Broken where there is no value, and at a pole, where it leaps from one edge past the other. */
export function polyline(frame: Frame, xs: number[], ys: (number | null)[]): string {
  const height = frame.bottom - frame.top;
  const [above, below] = [frame.top - height, frame.bottom + height];
  let [path, last] = ["", Number.NaN];
  xs.forEach((at, i) => {
    const x = frame.x.pixel(at);
    // Dashes are laid along the whole path, also far out of sight.
    const y = Math.max(above, Math.min(below, frame.y.towards(ys[i] ?? Number.NaN)));
    const joins = Math.abs(y - last) < below - above;
    last = x + y - x;
    if (!Number.isNaN(last)) path += `${joins ? "L" : "M"}${px(x)} ${px(y)}`;
  });
  return path;
}

/** A steep line is cut at the top and the bottom too, so that its ends stay near. */
function straight(frame: Frame, line: Straight, [low, high]: Range): string {
  const { slope, centreX, centreY } = line;
  if (Math.abs((slope * frame.y.gain) / frame.x.gain) > 10) {
    const cuts = frame.y.range.map((y) => centreX + (y - centreY) / slope);
    [low, high] = [Math.max(low, Math.min(...cuts)), Math.min(high, Math.max(...cuts))];
  }
  const [a, b] = [low, high].map((x) => {
    return { x: frame.x.pixel(x), y: frame.y.pixel(centreY + slope * (x - centreX)) };
  });
  return low > high || Number.isNaN(a.x + a.y + b.x + b.y) ? "" : segment(a, b);
}

const inView = ({ x: { range } }: Frame, [low, high]: Range): Range => [
  Math.max(low, range[0]),
  Math.min(high, range[1]),
];

/** The curve over a stretch of x, raised by `lift`. */
export function traced(frame: Frame, curve: Curve, over = frame.x.range, lift = 0): string {
  const stretch = inView(frame, over);
  if (!(stretch[0] < stretch[1])) return "";
  if (curve.straight && !frame.x.log && !frame.y.log) {
    return straight(frame, { ...curve.straight, centreY: curve.straight.centreY + lift }, stretch);
  }
  const xs = frame.x.samples(1.5, stretch);
  return polyline(
    frame,
    xs,
    xs.map((x) => curve.at(x) + lift),
  );
}

export function band(frame: Frame, fit: Fit, factor: number, over: Range): string {
  const [low, high] = inView(frame, over);
  if (!(low < high)) return "";
  const xs = frame.x.samples(fit.straight ? 10 : 3, [low, high]);
  // The waist can be a sharp corner, as it is for a line through a fixed point.
  const waist = fit.straight?.centreX ?? low;
  if (waist > low && waist < high) xs.push(waist);
  const [upper, lower]: string[][] = [[], []];
  let path = "";
  const close = () => {
    if (upper.length) path += `M${[...upper.splice(0), ...lower.splice(0).reverse()].join("L")}z`;
  };
  for (const x of xs.sort((a, b) => a - b)) {
    const [y, margin] = [fit.at(x), factor * uncertaintyAt(fit, x)];
    const corner = (at: number) => `${px(frame.x.pixel(x))} ${px(frame.y.towards(at))}`;
    if (!Number.isFinite(y + margin)) close();
    else {
      upper.push(corner(y + margin));
      lower.push(corner(y - margin));
    }
  }
  close();
  return path;
}
