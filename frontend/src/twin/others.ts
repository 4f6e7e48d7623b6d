// Lines that are not the fit: the schools' max–min gradient, and one that the user places.

import { problemOf } from "./cloud";
import { weightOf } from "./profile";
import type { Points, Settings, Straight } from "./types";

/**
 * The lines of least and greatest slope through the first and the last error box, or from the
 * fixed point to the farthest box. There are none without boxes, or where those overlap in x.
 */
export function maxMin({ x, y, ux, uy }: Points, through: Settings["through"]): Straight[] {
  let [first, last] = [0, 0];
  for (let i = 0; i < x.length; i++) {
    if (x[i] < x[first]) first = i;
    if (through ? Math.abs(x[i] - through[0]) > Math.abs(x[last] - through[0]) : x[i] >= x[last])
      last = i;
  }
  const gap = through ? Math.abs(x[last] - through[0]) : x[last] - x[first] - ux[first];
  if (!(gap > ux[last]) || !(ux.some(Boolean) || uy.some(Boolean))) return [];
  const corners = (i: number) =>
    [-1, 1].flatMap((across) => [-1, 1].map((up) => [x[i] + across * ux[i], y[i] + up * uy[i]]));
  const lines = (through ? [through] : corners(first)).flatMap(([centreX, centreY]) =>
    corners(last).map(([endX, endY]) => {
      return { slope: (endY - centreY) / (endX - centreX), centreX, centreY };
    }),
  );
  lines.sort((a, b) => a.slope - b.slope);
  return [lines[0], lines[lines.length - 1]];
}

/** Each point's residual from any line, times √w. Their squares add up to S. */
export function residualsFrom(points: Points, settings: Settings, line: Straight): Float64Array {
  const { cloud, exact, unitX, unitY } = problemOf(points, settings);
  const m = (line.slope * unitX) / unitY;
  const residuals = points.x.map((x, i) => {
    const r = points.y[i] - line.centreY - line.slope * (x - line.centreX);
    return (r / unitY) * Math.sqrt(weightOf(cloud, i, m));
  });
  for (const i of exact) residuals[i] = 0;
  return residuals;
}
