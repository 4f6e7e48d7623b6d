// A few points that stand in for very many while the valleys of S are looked for.
//
// Points whose error ellipses have one shape enter S only through their weighted moments, and four
// points can have the same moments. Shapes are taken as alike to within a few per cent.

import type { Cloud } from "./cloud";

const BINS_PER_E_FOLD = 16;

interface Group {
  first: number;
  /** Σa, Σa·x, Σa·y, Σa·x², Σa·x·y and Σa·y², about the first point and relative to its weight. */
  sums: Float64Array;
}

function shapeOf({ varX, varY, covXY }: Cloud, i: number): number {
  const bin = (value: number) => Math.round(BINS_PER_E_FOLD * Math.max(-60, Math.min(60, value)));
  const tilt = covXY[i] && bin(Math.atanh(covXY[i] / Math.sqrt(varX[i] * varY[i]) / (1 + 1e-15)));
  return 4096 * bin(Math.log(varY[i] / varX[i])) + tilt;
}

function groupsOf(cloud: Cloud): Group[] {
  const { x, y, varX, varY } = cloud;
  const groups = new Map<number, Group>();
  for (let i = 0; i < x.length; i++) {
    const shape = shapeOf(cloud, i);
    let group = groups.get(shape);
    if (!group) {
      group = { first: i, sums: new Float64Array(6) };
      groups.set(shape, group);
    }
    const { first, sums } = group;
    const a = (varX[first] + varY[first]) / (varX[i] + varY[i]);
    const dx = x[i] - x[first];
    const dy = y[i] - y[first];
    sums[0] += a;
    sums[1] += a * dx;
    sums[2] += a * dy;
    sums[3] += a * dx * dx;
    sums[4] += a * dx * dy;
    sums[5] += a * dy * dy;
  }
  return [...groups.values()];
}

export function condensed(cloud: Cloud): Cloud {
  const points = groupsOf(cloud).flatMap(({ first, sums }) => {
    const [, x, y, xx, xy, yy] = sums.map((sum) => sum / sums[0]);
    // The columns of the Cholesky factor of twice the group's covariance.
    const along = Math.sqrt(Math.max(0, 2 * (xx - x * x)));
    const rise = along && (2 * (xy - x * y)) / along;
    const across = Math.sqrt(Math.max(0, 2 * (yy - y * y) - rise * rise));
    const variances = [cloud.varX, cloud.varY, cloud.covXY].map((v) => (4 * v[first]) / sums[0]);
    const [centreX, centreY] = [cloud.x[first] + x, cloud.y[first] + y];
    return [1, -1].flatMap((side) => [
      [centreX + side * along, centreY + side * rise, ...variances],
      [centreX, centreY + side * across, ...variances],
    ]);
  });
  const [x, y, varX, varY, covXY] = [0, 1, 2, 3, 4].map((column) =>
    Float64Array.from(points, (point) => point[column]),
  );
  return { x, y, varX, varY, covXY, pinned: cloud.pinned };
}
