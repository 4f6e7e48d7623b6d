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
  weighted,
} from "../weights";
import { type Problem, problemOf, scratch } from "./cloud";
import { analyse, type Response } from "./covariance";
import { bestSlope, nearbyMinimum } from "./minimum";
import { type Profile, profile } from "./profile";

// In units of the data's own aspect ratio. Beyond it a line cannot be told from the vertical.
const STEEPEST = 1e12;
// With more points than this, a search of all directions would take much of a frame.
const TOO_MANY_TO_SEARCH = 20_000;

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

export function fitLine({ key, points, shared, near }: Sample, settings: Settings): Fit {
  const taken = weighted(points, settings);
  const { method, exact } = taken;
  const problem = problemOf(taken, settings.through);
  const { cloud, originX, originY, unitX, unitY } = problem;
  const n = points.x.length;
  const aspect = unitY / unitX;
  const dof = n - exact.length - (cloud.pinned ? 1 : 2);
  const scaled = isScaled(method, settings);
  if (dof < (scaled ? 1 : 0)) throw new NoFit("no_fit.too_few");

  const w = scratch("w", n);
  const nearby = near && n > TOO_MANY_TO_SEARCH && nearbyMinimum(cloud, near[0] / aspect, w);
  const best = nearby || profile(cloud, bestSlope(cloud, w), w);
  if (!(Math.abs(best.slope) < STEEPEST)) throw new NoFit("no_fit.no_minimum");
  const { covariances, response, residuals, shifts } = analyse(cloud, best, w);

  const noise = scaled ? Math.sqrt(best.s / dof) : 1;
  const { bb, bm, mm } = covariances[settings.uncertainty ?? "propagation"];
  if (!Number.isFinite(bb + mm) || mm < 0) throw new NoFit("no_fit.no_minimum");
  const lift = mm && bm / Math.sqrt(mm);
  const carrier = settings.through ? null : (exact[0] ?? 0);
  // What each source does to the height at the centre, and to the slope.
  const effects = [
    [noise * lift, noise * Math.sqrt(mm)],
    [noise * Math.sqrt(Math.max(0, bb - lift * lift)), 0],
    ...shared.map((error) => effectOf(error, problem, best, response, carrier)),
  ].map(([height, slope]) => [height * unitY, slope * aspect]);

  const slope = best.slope * aspect;
  const centreX = originX + best.centreX * unitX;
  const line = lineOf({ slope, centreX, centreY: originY + best.centreY * unitY });
  const termsAt = (x: number) => effects.map(([height, turn]) => height + turn * (x - centreX));
  const terms = [effects.map(([, turn]) => turn), termsAt(0)];
  const us = terms.map(norm);

  const perSize = 1 / (method.believesStated ? 1 : noise || 1);
  for (let i = 0; i < n; i++) {
    residuals[i] *= Math.sqrt(w[i]) * perSize;
    shifts[i] = points.x[i] + shifts[i] * unitX;
  }
  const ownDof = scaled ? dof : Infinity;
  return {
    ...line,
    method,
    values: [slope, line.at(0)],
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
    normalizedResiduals: residuals,
    adjustedX: shifts,
  };
}
