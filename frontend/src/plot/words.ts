// How numbers and points are put into words.

import { formatNumber, formatPair, type Style } from "../rounding";
import { pValue } from "../twin/distributions";
import type { Summary } from "../twin/types";
import type { Axis } from "./frame";
import type { Picture } from "./picture";
import { isAdded, type Scene } from "./scene";

/** Lines of these methods take the colours `--eiv-line-0` and so on, in this order. */
export const METHOD_NAMES: Record<string, string> = {
  ols: "OLS",
  wls: "WLS",
  deming: "Deming",
  orthogonal: "Orthogonal",
  york: "York",
  max_min: "Max–min",
};

// The same limits as those of the warnings in eivwidgets/fitting/residual_checks.py.
const FALSE_ALARMS = 0.01;
const HARMLESS = 0.05;

/** LaTeX is for reports. */
export const styleOf = ({ style }: Scene): Style =>
  style.notation === "latex" ? { ...style, notation: "pm" } : style;

export const pair = (scene: Scene, value: number, u: number, unit = "") =>
  formatPair(value, u, unit, styleOf(scene));

export const number = (scene: Scene, value: number, digits: number) =>
  formatNumber(value, digits, styleOf(scene));

export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function coordinate(scene: Scene, row: number, axis: Axis): string {
  const { name, unit } = scene.measured.names[axis];
  const { points } = scene;
  return `${name} = ${pair(scene, points[axis][row], points[`u${axis}`][row], unit)}`;
}

export function pointName(scene: Scene, row: number): string {
  const reason = scene.leftOut.get(row);
  if (reason !== undefined) return `Point ${row + 1}, left out${reason && `: ${reason}`}`;
  if (isAdded(scene, row)) return `Point ${row + 1}, added`;
  const { points, measured } = scene;
  const moved = points.x[row] !== measured.x[row] || points.y[row] !== measured.y[row];
  return `Point ${row + 1}${moved ? ", moved" : ""}`;
}

export function verdict({ chi2, dof }: Summary): string {
  if (chi2 === null) return "u is taken from the scatter";
  if (dof === 0) return "no degrees of freedom";
  const p = pValue(chi2, dof);
  const excess = Math.sqrt(chi2 / dof) - 1;
  if (p < FALSE_ALARMS && excess > HARMLESS) return "more scatter than u allows";
  return 1 - p < FALSE_ALARMS && excess < -HARMLESS ? "less scatter than u implies" : "as expected";
}

/** Such as "2 moved, u(x) changed". */
export function whatIfs({ moved, added, resized }: Picture): string {
  const sizes = resized.ux && resized.uy ? "both u" : resized.ux ? "u(x)" : resized.uy && "u(y)";
  const parts = [moved.length && `${moved.length} moved`, added && `${added} added`];
  return [...parts, sizes && `${sizes} changed`].filter(Boolean).join(", ");
}

export function spoken(scene: Scene, picture: Picture): string {
  const { result } = picture;
  if (!result) return picture.refusal;
  const { slopeUnit, y } = scene.measured.names;
  return (
    `${picture.whatIf ? "What-if" : "Measured"}: ` +
    `slope ${pair(scene, result.slope, result.uSlope, slopeUnit)}, ` +
    `intercept ${pair(scene, result.intercept, result.uIntercept, y.unit)}; ` +
    `${result.chi2 === null ? "" : "chi-squared: "}${verdict(result)}.`
  );
}
