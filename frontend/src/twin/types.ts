// The twin of `eivwidgets.fitting`: what goes in and what comes out. Symbols follow docs/methods.md.

import type { Tree } from "./tape";

export type Convention = "propagation" | "adjusted" | "curvature";

/** What a method assumes, as the registry in eivwidgets/fitting/methods.py has it. */
export interface Method {
  xUncertain: boolean;
  believesStated: boolean;
  usesCorrelations: boolean;
  takesRatio: boolean;
}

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
  name: string;
  xOffset: number | Float64Array;
  yOffset: number | Float64Array;
  xGain: number;
  yGain: number;
}

/** The points of one series, and where a fit of them may start. */
export interface Sample {
  /** Tells this series' errors from those of the others. */
  key: string;
  points: Points;
  shared: SharedError[];
  near?: number[];
}

/** Null leaves a choice to the data, as in Python. */
export interface Settings {
  method: Method | null;
  uncertainty: Convention | null;
  scale: boolean | null;
  through: [number, number] | null;
  ratio: number | null;
  scatter: boolean;
  shared: string[];
}

export interface Parameter {
  name: string;
  unit: string;
  /** The value at which it is fixed or started. */
  given: number | null;
  fixed: boolean;
  /** Of a fixed value. */
  u: number;
  low: number | null;
  high: number | null;
}

/** With no tree it is the straight line, whose parameters are its slope and its intercept. */
export interface Model {
  tree: Tree | null;
  variable: string;
  parameters: Parameter[];
}

/** A line, given by a point among the data so that timestamps do not cancel. */
export interface Straight {
  slope: number;
  centreX: number;
  centreY: number;
}

export interface Curve {
  at(x: number): number;
  slopeAt(x: number): number;
  straight?: Straight;
}

/** The numbers of a fit, which are all that Python sends of one. */
export interface Summary {
  /** In the order of the model's parameters. */
  values: number[];
  us: number[];
  /** Null where the fit used no stated uncertainty. */
  chi2: number | null;
  dof: number;
  /** Whether the size of the uncertainties came from the scatter. */
  scaled: boolean;
  /** The σ that was added to each u(y), where it was asked for. */
  scatter: number | null;
}

/** An error of unit variance. Those of one group got their size from the same scatter. */
export interface Source {
  key: string;
  group: string;
  dof: number;
}

export interface Fit extends Summary, Curve {
  method: Method;
  /** This series' part of the sum that was minimised. */
  s: number;
  /** That of all the series that were fitted together. */
  wholeDof: number;
  sources: Source[];
  /** How far each source moves each parameter, and the curve at some x. */
  terms: number[][];
  termsAt(x: number): number[];
  /** Of Student's t for the band. Infinite where the stated uncertainties are believed. */
  coverageDof: number;
  /** The root mean square of the u(y) that the fit believes. */
  typicalUy: number;
  normalizedResiduals: Float64Array;
  adjustedX: Float64Array;
}

/** The points allow no fit. The message is a key in eivwidgets/messages/english/plot.toml. */
export class NoFit extends Error {}

export function attempt<T>(work: () => T): T | NoFit {
  try {
    return work();
  } catch (error) {
    if (error instanceof NoFit) return error;
    throw error;
  }
}
