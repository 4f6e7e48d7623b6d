// SVG paths for many points at once. One path a kind of mark keeps a redraw within a frame.

import { uncertaintyAt, valueAt } from "../twin/line";
import type { Line, Points, Straight } from "../twin/types";
import { type Frame, type Place, pixelOf, px } from "./frame";

export type Rows = Iterable<number>;
const CAP = 3.5;
// The cap of a shorter bar would only smudge the dot.
const SHORTEST = 2.5;

export function joined(
  frame: Frame,
  points: Points,
  rows: Rows,
  shape: (at: Place, row: number) => string,
): string {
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

export const diamond = ({ x, y }: Place) => `M${x} ${y - 6}l6 6-6 6-6-6z`;
export const cross = ({ x, y }: Place) => `M${x - 4} ${y - 4}l8 8m0-8l-8 8`;
export const segment = (a: Place, b: Place) => `M${px(a.x)} ${px(a.y)}L${px(b.x)} ${px(b.y)}`;

/** The lengths of a point's two bars, in pixels. */
export const barsOf = (frame: Frame, points: Points, row: number): Place => ({
  x: px(Math.min(1e6, points.ux[row] * frame.x.gain || 0)),
  y: px(Math.min(1e6, -points.uy[row] * frame.y.gain || 0)),
});

export const bars = (frame: Frame, points: Points, caps: boolean) => (at: Place, row: number) => {
  const { x: w, y: h } = barsOf(frame, points, row);
  const [left, right, top, bottom] = [at.x - w, at.x + w, at.y - h, at.y + h].map(px);
  let path = (w ? `M${left} ${at.y}H${right}` : "") + (h ? `M${at.x} ${top}V${bottom}` : "");
  if (!caps) return path;
  // Full caps on two short bars would close into a box.
  const [a, b] = [w, h].map((length) => Math.min(CAP, length / 2));
  const [x, y] = [px(at.x - b), px(at.y - a)];
  if (w > SHORTEST) path += `M${left} ${y}v${2 * a}M${right} ${y}v${2 * a}`;
  if (h > SHORTEST) path += `M${x} ${top}h${2 * b}M${x} ${bottom}h${2 * b}`;
  return path;
};

/** The one-standard-uncertainty ellipse of a point whose two errors are correlated. */
export const ellipse = (frame: Frame, points: Points) => (at: Place, row: number) => {
  const { x: w, y: h } = barsOf(frame, points, row);
  if (!points.rho[row] || !w || !h) return "";
  const covariance = -points.rho[row] * w * h;
  const gap = Math.hypot((w * w - h * h) / 2, covariance);
  const major = Math.sqrt((w * w + h * h) / 2 + gap);
  const minor = Math.sqrt(Math.max(0, (w * w + h * h) / 2 - gap));
  const angle = Math.atan2(2 * covariance, w * w - h * h) / 2;
  const [dx, dy] = [major * Math.cos(angle), major * Math.sin(angle)];
  const arc = `A${px(major)} ${px(minor)} ${px((angle * 180) / Math.PI)} 0 0 `;
  const [from, to] = [1, -1].map((side) => `${px(at.x + side * dx)} ${px(at.y + side * dy)}`);
  return `M${from}${arc}${to}${arc}${from}`;
};

/** A steep line is cut at the top and the bottom, and any other at the sides. */
export function straight(frame: Frame, { slope, centreX, centreY }: Straight): string {
  const steep = Math.abs((slope * frame.y.gain) / frame.x.gain) > 10;
  const ends = steep
    ? frame.y.range.map((y) => [centreX + (y - centreY) / slope, y])
    : frame.x.range.map((x) => [x, centreY + slope * (x - centreX)]);
  const [a, b] = ends.map(([x, y]) => ({ x: frame.x.pixel(x), y: frame.y.pixel(y) }));
  return Number.isNaN(a.x + a.y + b.x + b.y) ? "" : segment(a, b);
}

export function band(frame: Frame, line: Line, factor: number): string {
  const [low, high] = frame.x.range;
  const xs = Array.from({ length: 49 }, (_, i) => low + ((high - low) * i) / 48);
  // The waist can be a sharp corner, as it is for a line through a fixed point.
  if (line.centreX > low && line.centreX < high) xs.push(line.centreX);
  xs.sort((a, b) => a - b);
  const edge = (side: number) =>
    xs.map((x) => {
      const y = valueAt(line, x) + side * factor * uncertaintyAt(line, x);
      return `${px(frame.x.pixel(x))} ${px(frame.y.pixel(y))}`;
    });
  return `M${[...edge(1), ...edge(-1).reverse()].join("L")}z`;
}
