// The fit that runs on each pointer move. Python's answer replaces it when the gesture ends.

import { type Problem, problemOf } from "./cloud";
import { analyse, type Response } from "./covariance";
import { uncertaintyAt, valueAt } from "./line";
import { bestSlope } from "./minimum";
import { type Profile, profile } from "./profile";
import { type Fit, NoFit, type Points, type Settings, type SharedError } from "./types";

// In units of the data's own aspect ratio. Beyond it a line cannot be told from the vertical.
const STEEPEST = 1e12;

const at = (offset: number | Float64Array, i: number) =>
  typeof offset === "number" ? offset : offset[i];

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
    (at(error.xOffset, i) + error.xGain * (originX + centreX * unitX)) / unitX;
  const dy = (i: number) =>
    (at(error.yOffset, i) + error.yGain * (originY + centreY * unitY)) / unitY;
  // The whole line can follow a common shift, unless it is held at a given point.
  const [commonX, commonY] = carrier === null ? [0, 0] : [dx(carrier), dy(carrier)];
  const [lift, turn] = response(
    (i) => dx(i) - commonX,
    (i) => dy(i) - commonY,
  );
  return [commonY - m * commonX + lift, m * (error.yGain - error.xGain) + turn];
}

/** `slope` skips the search, where Python has already found the minimum. */
export function fit(
  points: Points,
  settings: Settings,
  shared: SharedError[] = [],
  slope?: number,
): Fit {
  const problem = problemOf(points, settings);
  const { cloud, method, stated, originX, originY, unitX, unitY, exact } = problem;
  const n = points.x.length;
  const aspect = unitY / unitX;
  const dof = n - exact.length - (cloud.pinned ? 1 : 2);
  const scaled = !stated || settings.scale === true;
  if (!stated && settings.scale === false) throw new NoFit("This method has no stated u to use.");
  if (dof < (scaled ? 1 : 0)) throw new NoFit("There are too few points for this fit.");

  const m = slope === undefined ? bestSlope(cloud) : slope / aspect;
  if (!(Math.abs(m) < STEEPEST)) throw new NoFit("These points have no best slope.");
  const w = new Float64Array(n);
  const best = profile(cloud, m, w);
  const { covariances, response, residuals, shifts } = analyse(cloud, best, w);

  const factor = scaled ? best.s / dof : 1;
  const own = covariances[settings.uncertainty];
  let [bb, bm, mm] = [factor * own.bb, factor * own.bm, factor * own.mm];
  for (const error of shared) {
    const carrier = settings.through ? null : (exact[0] ?? 0);
    const [db, dm] = effectOf(error, problem, best, response, carrier);
    bb += db * db;
    bm += db * dm;
    mm += dm * dm;
  }
  if (!Number.isFinite(bb + mm) || mm < 0) throw new NoFit("These points have no best slope.");

  const line = {
    slope: m * aspect,
    centreX: originX + best.centreX * unitX,
    centreY: originY + best.centreY * unitY,
    varSlope: mm * aspect * aspect,
    varCentre: bb * unitY * unitY,
    covCentre: bm * unitY * aspect,
  };
  const size = stated ? 1 : Math.sqrt(factor) || 1;
  const normalizedResiduals = new Float64Array(n);
  const adjustedX = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    normalizedResiduals[i] = (residuals[i] * Math.sqrt(w[i])) / size;
    adjustedX[i] = points.x[i] + shifts[i] * unitX;
  }
  return {
    ...line,
    method,
    intercept: valueAt(line, 0),
    uSlope: Math.sqrt(line.varSlope),
    uIntercept: uncertaintyAt(line, 0),
    chi2: stated ? (dof ? best.s : 0) : null,
    dof,
    scaled,
    // Welch and Satterthwaite: shared errors are known exactly, and add degrees of freedom.
    coverageDof: scaled ? dof * ((mm / (factor * own.mm)) ** 2 || 1) : Number.POSITIVE_INFINITY,
    typicalUy: Math.sqrt(factor) * problem.typicalUy,
    normalizedResiduals,
    adjustedX,
  };
}
