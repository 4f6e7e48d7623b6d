// The straight line, as it is fitted on each pointer move.

import {
  type Curve,
  type Fit,
  NoFit,
  type Sample,
  type Settings,
  type SharedError,
  type Straight,
} from "../types";
import {
  isScaled,
  knownSource,
  norm,
  offsetAt,
  ownSources,
  rootMeanSquare,
  type Weighted,
  weighted,
} from "../weights";
import { type Problem, problemOf } from "./cloud";
import { analyse, type Matrix, type Response, type Solved } from "./covariance";
import { solvedNear } from "./crowd";
import { bestSlope } from "./minimum";
import { type Profile, profile } from "./profile";

// In units of the data's own aspect ratio. Beyond it a line cannot be told from the vertical.
const STEEPEST = 1e12;
const TOO_MANY_TO_SEARCH = 10_000;

export const lineOf = (straight: Straight): Curve => ({
  at: (x) => straight.centreY + straight.slope * (x - straight.centreX),
  slopeAt: () => straight.slope,
  straight,
});

/**
 * How far one shared error moves the centre's height and the slope, in the cloud's units. A gain
 * stretches the line about its centre, with the error bars, and the rest is a shift.
 */
function effectOf(
  error: SharedError,
  { originX, originY, unitX, unitY }: Problem,
  { slope: m, centreX, centreY }: Profile,
  response: Response,
  carrier: number | null,
): [number, number] {
  const dx = (i: number) =>
    (offsetAt(error.xOffset, i) + error.xGain * (originX + centreX * unitX)) / unitX;
  const dy = (i: number) =>
    (offsetAt(error.yOffset, i) + error.yGain * (originY + centreY * unitY)) / unitY;
  // The whole line can follow a common shift, unless it is held at a given point.
  const [commonX, commonY] = carrier === null ? [0, 0] : [dx(carrier), dy(carrier)];
  const [lift, turn] = response(
    (i) => dx(i) - commonX,
    (i) => dy(i) - commonY,
  );
  return [commonY - m * commonX + lift, m * (error.yGain - error.xGain) + turn];
}

/** At the global minimum, or at a slope that is known to be it. */
function solved(
  taken: Weighted,
  shared: SharedError[],
  settings: Settings,
  slope?: number,
): Solved {
  const problem = problemOf(taken, settings.through);
  const { cloud, originX, originY, unitX, unitY } = problem;
  const aspect = unitY / unitX;
  const w = new Float64Array(cloud.x.length);
  const best = profile(cloud, slope === undefined ? bestSlope(cloud, w) : slope / aspect, w);
  if (!(Math.abs(best.slope) < STEEPEST)) throw new NoFit("no_fit.no_minimum");
  const { covariances, response, residuals, shifts } = analyse(cloud, best, w);

  const inUnits = ({ bb, bm, mm }: Matrix) => {
    return { bb: bb * unitY * unitY, bm: bm * unitY * aspect, mm: mm * aspect * aspect };
  };
  const carrier = settings.through ? null : (taken.exact[0] ?? 0);
  return {
    line: {
      slope: best.slope * aspect,
      centreX: originX + best.centreX * unitX,
      centreY: originY + best.centreY * unitY,
    },
    s: best.s,
    covariances: {
      propagation: inUnits(covariances.propagation),
      adjusted: inUnits(covariances.adjusted),
      curvature: inUnits(covariances.curvature),
    },
    shared: shared.map((error) => {
      const [height, turn] = effectOf(error, problem, best, response, carrier);
      return [height * unitY, turn * aspect];
    }),
    normalizedResiduals: residuals.map((r, i) => r * Math.sqrt(w[i])),
    adjustedX: shifts.map((q, i) => taken.x[i] + q * unitX),
  };
}

function solvedQuickly(taken: Weighted, [slope, intercept]: number[], { through }: Settings) {
  const middle = taken.x[taken.x.length >> 1];
  const [centreX, centreY] = through ?? [middle, intercept + slope * middle];
  return solvedNear(taken, { slope, centreX, centreY }, through !== null);
}

export function fitLine({ key, points, shared, near }: Sample, settings: Settings): Fit {
  const taken = weighted(points, settings);
  const { method, exact } = taken;
  const n = points.x.length;
  const dof = n - exact.length - (settings.through || exact.length ? 1 : 2);
  const scaled = isScaled(method, settings);
  if (dof < (scaled ? 1 : 0)) throw new NoFit("no_fit.too_few");

  const isCrowd = near && n > TOO_MANY_TO_SEARCH && !exact.length;
  const quick = isCrowd ? solvedQuickly(taken, near, settings) : null;
  const best = quick && !shared.length ? quick : solved(taken, shared, settings, quick?.line.slope);

  const noise = scaled ? Math.sqrt(best.s / dof) : 1;
  const { bb, bm, mm } = best.covariances[settings.uncertainty ?? "propagation"];
  if (!Number.isFinite(bb + mm) || mm < 0) throw new NoFit("no_fit.no_minimum");
  const lift = mm && bm / Math.sqrt(mm);
  // What each source does to the height at the centre, and to the slope.
  const effects = [
    [noise * lift, noise * Math.sqrt(mm)],
    [noise * Math.sqrt(Math.max(0, bb - lift * lift)), 0],
    ...best.shared,
  ];
  const line = lineOf(best.line);
  const termsAt = (x: number) =>
    effects.map(([height, turn]) => height + turn * (x - best.line.centreX));
  const terms = [effects.map(([, turn]) => turn), termsAt(0)];
  const us = terms.map(norm);
  const ownDof = scaled ? dof : Infinity;
  if (!method.believesStated && noise) divide(best.normalizedResiduals, noise);
  return {
    ...line,
    method,
    values: [best.line.slope, line.at(0)],
    us,
    s: best.s,
    chi2: method.believesStated ? (dof ? best.s : 0) : null,
    dof,
    wholeDof: dof,
    scaled,
    scatter: null,
    sources: [...ownSources(key, 2, ownDof), ...shared.map(({ name }) => knownSource(name))],
    terms,
    termsAt,
    // Welch and Satterthwaite: shared errors are known exactly, and add degrees of freedom.
    coverageDof: ownDof * ((us[0] / terms[0][0]) ** 4 || 1),
    typicalUy: noise * rootMeanSquare(taken.uy),
    normalizedResiduals: best.normalizedResiduals,
    adjustedX: best.adjustedX,
  };
}

function divide(values: Float64Array, size: number): void {
  for (let i = 0; i < values.length; i++) values[i] /= size;
}
