// The schools' max–min gradient.

import type { Points, Settings, Straight } from "../types";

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
