// The twin of `eivwidgets.fitting`: what goes in and what comes out. Symbols follow docs/methods.md.

export type Method = "york" | "wls" | "ols" | "deming" | "orthogonal";
export type Convention = "propagation" | "adjusted" | "curvature";

/** Measured points. A missing uncertainty is a column of zeros. */
export interface Points {
  x: Float64Array;
  y: Float64Array;
  ux: Float64Array;
  uy: Float64Array;
  rho: Float64Array;
}

/** One standard uncertainty of it moves each point by offset + gain × coordinate. */
export interface SharedError {
  xOffset: number | Float64Array;
  yOffset: number | Float64Array;
  xGain: number;
  yGain: number;
}

export interface Settings {
  method: Method | "auto";
  uncertainty: Convention;
  scale: boolean | null;
  through: [number, number] | null;
  ratio: number | null;
}

/** Points with the variances that a method assumes, about an origin and in units of their spread. */
export interface Cloud {
  x: Float64Array;
  y: Float64Array;
  varX: Float64Array;
  varY: Float64Array;
  covXY: Float64Array;
  /** Whether the line must pass through the origin of these coordinates. */
  pinned: boolean;
}

/** A line, given by a point among the data so that timestamps do not cancel. */
export interface Straight {
  slope: number;
  centreX: number;
  centreY: number;
}

/** A line with the covariance of its slope and its height at the centre. */
export interface Line extends Straight {
  varSlope: number;
  varCentre: number;
  covCentre: number;
}

/** The numbers of a fit, which are all that Python sends of one. */
export interface Summary {
  method: Method;
  slope: number;
  intercept: number;
  uSlope: number;
  uIntercept: number;
  /** Null where the fit used no stated uncertainty. */
  chi2: number | null;
  dof: number;
  /** Whether the size of the uncertainties came from the scatter. */
  scaled: boolean;
}

export interface Fit extends Summary, Line {
  /** Of Student's t for the band. Infinite where the stated uncertainties are believed. */
  coverageDof: number;
  /** The root mean square of the u(y) that the fit believes. */
  typicalUy: number;
  normalizedResiduals: Float64Array;
  adjustedX: Float64Array;
}

/** The points allow no line. The message is for the screen. */
export class NoFit extends Error {}
