// The part of the plane that is on the screen, and the map between data and pixels.

import type { Points } from "../twin/types";

export type Axis = "x" | "y";
export const AXES = ["x", "y"] as const;
export type Range = [low: number, high: number];
export type Extent = Record<Axis, Range>;
export type Place = Record<Axis, number>;

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export class Scale {
  /** Pixels for one unit of the data. It is negative for y. */
  readonly gain: number;

  constructor(
    readonly range: Range,
    readonly start: number,
    readonly end: number,
  ) {
    this.gain = (end - start) / (range[1] - range[0]);
  }

  /** Far-off values are drawn nearer, as a browser drops a path with huge coordinates. */
  pixel(value: number): number {
    return Math.max(-1e6, Math.min(1e6, this.start + (value - this.range[0]) * this.gain));
  }

  value(pixel: number): number {
    return this.range[0] + (pixel - this.start) / this.gain;
  }

  /** With no more digits than a pointer can tell apart. */
  rounded(value: number): number {
    const step = 10 ** Math.floor(Math.log10(0.5 / Math.abs(this.gain)));
    return tidy(Math.round(value / step) * step);
  }
}

/** Without the noise that binary arithmetic leaves in the last digits. */
export const tidy = (value: number) => Number(value.toPrecision(15));

export interface Frame extends Box, Record<Axis, Scale> {}

export const frameOf = (extent: Extent, box: Box): Frame => ({
  ...box,
  x: new Scale(extent.x, box.left, box.right),
  y: new Scale(extent.y, box.bottom, box.top),
});

export const inside = (box: Box, { x, y }: Place) =>
  x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;

export const pixelOf = (frame: Frame, points: Points, row: number): Place => ({
  x: frame.x.pixel(points.x[row]),
  y: frame.y.pixel(points.y[row]),
});

/** The range of the values with their bars, or null if none is a number. */
export function rangeOf(values: Float64Array, bars?: Float64Array): Range | null {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < values.length; i++) {
    const bar = bars?.[i] || 0;
    if (values[i] - bar < low) low = values[i] - bar;
    if (values[i] + bar > high) high = values[i] + bar;
  }
  return low <= high ? [low, high] : null;
}

export const union = (a: Range, b: Range): Range => [Math.min(a[0], b[0]), Math.max(a[1], b[1])];

export function padded([low, high]: Range, share: number): Range {
  const room = (high - low) * share || Math.abs(low) / 10 || 1;
  return [low - room, high + room];
}

/** Stretched by `factor` about `pivot`, unless floating point could no longer draw it. */
export function zoomed(range: Range, pivot: number, factor: number): Range {
  const [low, high] = range.map((end) => pivot + (end - pivot) * factor);
  const drawable = high - low > 1e-12 * Math.abs(pivot) + 1e-290 && high - low < 1e290;
  return drawable ? [low, high] : range;
}

/** A pixel coordinate, short enough for a path. */
export const px = (value: number) => Math.round(value * 10) / 10;
