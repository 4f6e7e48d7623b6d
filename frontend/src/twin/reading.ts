// Using a fit: its band, reading it forwards and backwards, and the residuals from any curve.

import { formulaOf } from "./curve/formula";
import { placesOn } from "./curve/nearest";
import { coverageFactor } from "./distributions";
import { lineOf } from "./line/fit";
import type { Curve, Fit, Model, Points, Settings, Straight } from "./types";
import { norm, weighted, weightOf } from "./weights";

export const uncertaintyAt = (fit: Fit, x: number) => norm(fit.termsAt(x));

/** Half the band's height is this many standard uncertainties. */
export const bandFactor = (fit: Fit, level: number) => coverageFactor(level, fit.coverageDof);

export const curveOf = (model: Model, values: number[]): Curve =>
  model.tree === null
    ? lineOf({ slope: values[0], centreX: 0, centreY: values[1] })
    : formulaOf(model).curve(values);

/** The x at which the curve reaches y, by Newton's steps from `near`. NaN if they find none. */
export function reaching(curve: Curve, y: number, near: number): number {
  let x = near;
  let gap = y - curve.at(x);
  for (let count = 0; count < 60; count++) {
    const whole = gap / curve.slopeAt(x);
    if (!Number.isFinite(whole)) break;
    if (curve.straight || Math.abs(whole) <= 1e-11 * (Math.abs(x) + Math.abs(near)))
      return x + whole;
    let step = whole;
    while (!(Math.abs(y - curve.at(x + step)) < Math.abs(gap)) && step / whole > 1e-9) step /= 2;
    x += step;
    gap = y - curve.at(x);
  }
  return Number.NaN;
}

/** Each x at which the curve reaches y, between neighbours among these rising places. */
export function allReaching(curve: Curve, y: number, places: number[]): number[] {
  const gaps = places.map((x) => curve.at(x) - y);
  return places.flatMap((x, i) => {
    if (!(gaps[i] * gaps[i + 1] < 0)) return gaps[i] === 0 ? [x] : [];
    const found = reaching(curve, y, (x + places[i + 1]) / 2);
    return found >= x && found <= places[i + 1] ? [found] : [];
  });
}

/** The x at which the fit has this y, and its uncertainty given that of the reading. */
export function invert(fit: Fit, y: number, uy: number, near: number): [number, number] {
  const x = reaching(fit, y, fit.straight?.centreX ?? near);
  return [x, Math.hypot(uncertaintyAt(fit, x), uy) / Math.abs(fit.slopeAt(x))];
}

/** The fit's y at this x, and its uncertainty given that of the x. */
export const predict = (fit: Fit, x: number, ux: number): [number, number] => [
  fit.at(x),
  Math.hypot(uncertaintyAt(fit, x), ux && fit.slopeAt(x) * ux),
];

/** Each point's residual from any line, times √w. Their squares add up to S. */
export function residualsFromLine(points: Points, settings: Settings, line: Straight) {
  const { x, y, ux, uy, rho, exact } = weighted(points, settings);
  const { at } = lineOf(line);
  const residuals = x.map((place, i) => {
    const w = weightOf(ux[i] ** 2, uy[i] ** 2, rho[i] * ux[i] * uy[i], line.slope);
    return (y[i] - at(place)) * Math.sqrt(w);
  });
  for (const i of exact) residuals[i] = 0;
  return residuals;
}

/** The same for the model's curve at any values. They are NaN where the formula has no value. */
export function residualsFromCurve(points: Points, settings: Settings, model: Model, at: number[]) {
  const taken = weighted(points, settings);
  const uy = taken.uy.slice();
  for (const i of taken.exact) uy[i] = Infinity;
  const formula = formulaOf(model);
  formula.use(at);
  const { r, w } = placesOn(formula, { ...taken, uy }, taken.x, true);
  return r.map((residual, i) => (uy[i] < Infinity ? residual * Math.sqrt(w[i]) : 0));
}
