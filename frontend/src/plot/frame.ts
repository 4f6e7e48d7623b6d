// The part of the plane that is on the screen, and the map between data and pixels.

import type { Points } from "../twin/types";

export type Axis = "x" | "y";
export const AXES = ["x", "y"] as const;
export type Range = [low: number, high: number];
export type Place = Record<Axis, number>;

/** The ends of each axis. Those of a logarithmic one are powers of ten. */
export interface Extent extends Record<Axis, Range> {
  log: Record<Axis, boolean>;
}

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

// A browser drops a path with huge coordinates, so far-off values are drawn nearer.
const FAR = 1e6;

export class Scale {
  /** Pixels for one unit of `span`. It is negative for y. */
  readonly gain: number;
  /** The ends in the data's own numbers. */
  readonly range: Range;

  constructor(
    readonly span: Range,
    readonly start: number,
    readonly end: number,
    readonly log = false,
  ) {
    this.gain = (end - start) / (span[1] - span[0]);
    this.range = log ? [10 ** span[0], 10 ** span[1]] : span;
  }

  /** NaN for a value that a logarithmic scale does not have. */
  pixel(value: number): number {
    return this.log && !(value > 0) ? Number.NaN : this.towards(value);
  }

  /** The same for the end of a bar or a band, which runs off a logarithmic scale instead. */
  towards(value: number): number {
    const drawn = this.log ? Math.log10(Math.max(0, value)) : value;
    const pixel = this.start + (drawn - this.span[0]) * this.gain;
    return Math.max(-FAR, Math.min(FAR, pixel));
  }

  /** The place of a pixel within `span`. */
  drawn(pixel: number): number {
    return this.span[0] + (pixel - this.start) / this.gain;
  }

  value(pixel: number): number {
    return this.log ? 10 ** this.drawn(pixel) : this.drawn(pixel);
  }

  /** How much a value changes when it moves by so many pixels. */
  change(value: number, pixels: number): number {
    const step = pixels / this.gain;
    const change = this.log ? value * (10 ** step - 1) : step;
    return this.rounded(change, value + change);
  }

  /** With no more digits than a pointer can tell apart at the value `near`. */
  rounded(value: number, near = value): number {
    const perPixel = (this.log ? Math.abs(near) * Math.LN10 : 1) / Math.abs(this.gain);
    const step = 10 ** Math.floor(Math.log10(0.5 * perPixel));
    return tidy(Math.round(value / step) * step) || 0;
  }

  /** Rising values from one end to the other, about so many pixels apart. */
  samples(apart: number, [low, high] = this.range): number[] {
    const [from, to] = [this.towards(low), this.towards(high)];
    const count = Math.max(1, Math.ceil(Math.abs(to - from) / apart));
    return Array.from({ length: count + 1 }, (_, i) =>
      this.value(from + ((to - from) * i) / count),
    );
  }
}

/** Without the noise that binary arithmetic leaves in the last digits. */
export const tidy = (value: number) => Number(value.toPrecision(15));

export const clamped = (value: number, a: number, b: number) =>
  Math.max(Math.min(a, b), Math.min(Math.max(a, b), value));

export interface Frame extends Box, Record<Axis, Scale> {}

export const frameOf = (extent: Extent, box: Box): Frame => ({
  ...box,
  x: new Scale(extent.x, box.left, box.right, extent.log.x),
  y: new Scale(extent.y, box.bottom, box.top, extent.log.y),
});

export const inside = (box: Box, { x, y }: Place) =>
  x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;

export const pixelOf = (frame: Frame, points: Points, row: number): Place => ({
  x: frame.x.pixel(points.x[row]),
  y: frame.y.pixel(points.y[row]),
});

/** The range of the values with their bars, or null if there is none. `log` gives its logarithms. */
export function rangeOf(values: Float64Array, bars?: Float64Array, log = false): Range | null {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (log && !(values[i] > 0)) continue;
    const bar = bars?.[i] || 0;
    // A bar that reaches down to zero would take a logarithmic scale with it.
    const least = log ? Math.max(values[i] - bar, values[i] / 3) : values[i] - bar;
    if (least < low) low = least;
    if (values[i] + bar > high) high = values[i] + bar;
  }
  if (!(low <= high)) return null;
  return log ? [Math.log10(low), Math.log10(high)] : [low, high];
}

export function union(ranges: (Range | null)[]): Range | null {
  const ends = ranges.flatMap((range) => range ?? []);
  return ends.length ? [Math.min(...ends), Math.max(...ends)] : null;
}

export function padded([low, high]: Range, share: number): Range {
  const room = (high - low) * share || Math.abs(low) / 10 || 1;
  return [low - room, high + room];
}

/** Stretched by `factor` about `pivot`, unless floating point could no longer draw it. */
export function zoomed({ span, log }: Scale, pivot: number, factor: number): Range {
  const [low, high] = span.map((end) => pivot + (end - pivot) * factor);
  const least = log ? 1e-12 : 1e-12 * Math.abs(pivot) + 1e-290;
  const drawable = high - low > least && Math.max(-low, high) < (log ? 290 : 1e290);
  return drawable ? [low, high] : span;
}

/** A pixel coordinate, short enough for a path. */
export const px = (value: number) => Math.round(value * 10) / 10;
