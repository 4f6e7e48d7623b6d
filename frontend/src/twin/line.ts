// Using a fitted line: its value, its band, and reading it backwards.

import { coverageFactor } from "./distributions";
import type { Fit, Line, Straight } from "./types";

export const valueAt = (line: Straight, x: number): number =>
  line.centreY + line.slope * (x - line.centreX);

export function uncertaintyAt(line: Line, x: number): number {
  const dx = x - line.centreX;
  return Math.sqrt(Math.max(0, line.varCentre + dx * (2 * line.covCentre + dx * line.varSlope)));
}

/** The x at which the line has this y, and its uncertainty given that of the reading. */
export function invert(line: Line, y: number, uy: number): [number, number] {
  const x = line.centreX + (y - line.centreY) / line.slope;
  return [x, Math.hypot(uncertaintyAt(line, x), uy) / Math.abs(line.slope)];
}

/** The line's y at this x, and its uncertainty given that of the x. */
export const predict = (line: Line, x: number, ux: number): [number, number] => [
  valueAt(line, x),
  Math.hypot(uncertaintyAt(line, x), line.slope * ux),
];

/** Half the band's height is this many standard uncertainties. */
export const bandFactor = (fit: Fit, level: number): number =>
  coverageFactor(level, fit.coverageDof);
