// How numbers and points are put into words.

import catalogue from "../../../eivwidgets/messages/english/plot.toml" with { type: "text" };
import { formatNumber, formatPair, type Style } from "../rounding";
import type { Parameter } from "../twin/types";
import type { Axis } from "./frame";
import { isAdded, isOutside, type Scene, type Spot } from "./scene";

// The plot has its English before Python has answered. A report brings its own language.
const ENGLISH: Record<string, string> = Object.fromEntries(
  [...catalogue.matchAll(/^"(.+?)" = (".*")/gm)].map(([, key, text]) => [key, JSON.parse(text)]),
);

export function word(scene: Scene, key: string, values: Record<string, string | number> = {}) {
  return (scene.words[key] ?? ENGLISH[key]).replace(/\{(\w+)\}/g, (_, name) =>
    String(values[name]),
  );
}

/** LaTeX is for reports. */
export const styleOf = ({ style }: Scene): Style =>
  style.notation === "latex" ? { ...style, notation: "pm" } : style;

export const pair = (scene: Scene, value: number, u: number, unit = "") =>
  formatPair(value, u, unit, styleOf(scene));

export const number = (scene: Scene, value: number, digits: number, unit = "") =>
  `${formatNumber(value, digits, styleOf(scene))} ${unit}`.trim();

/** A number as it is typed into a field. */
export const typeable = ({ style }: Scene, value: number, digits = 14) =>
  String(Number(value.toPrecision(digits))).replace(".", style.decimal ?? ".");

export const placeText = (scene: Scene, place: number[]) =>
  `(${place.map((at) => pair(scene, at, 0)).join(scene.style.decimal === "," ? "; " : ", ")})`;

/** Only the line's parameters are words. Those of a formula are the user's own names. */
export const parameterLabel = (scene: Scene, { name }: Parameter) =>
  scene.isLine ? word(scene, `parameter.${name}`) : name;

export function coordinate(scene: Scene, { series, row }: Spot, axis: Axis): string {
  const { name, unit } = scene.names[axis];
  const { points } = scene.series[series];
  return `${name} = ${pair(scene, points[axis][row], points[`u${axis}`][row], unit)}`;
}

export function pointName(scene: Scene, { series: index, row }: Spot): string {
  const series = scene.series[index];
  const key = scene.series.length > 1 ? "point.of_series" : "point";
  const point = word(scene, key, { n: row + 1, series: series.name });
  const reason = series.leftOut.get(row);
  if (reason) return word(scene, "point.left_out_for", { point, reason });
  if (reason !== undefined) return word(scene, "point.left_out", { point });
  if (isAdded(series, row)) return word(scene, "point.added", { point });
  const { points, measured } = series;
  const moved = points.x[row] !== measured.x[row] || points.y[row] !== measured.y[row];
  if (moved) return word(scene, "point.moved", { point });
  return isOutside(series, row) ? word(scene, "point.outside", { point }) : point;
}
