// Scatter beyond the bars: the one σ that, added to each u(y), makes χ² equal to its dof.

import { type Fit, NoFit, type Points, type Sample } from "./types";
import { rootMeanSquare } from "./weights";

/** The covariance of each point's two errors stays as it was. */
export function widened(points: Points, scatter: number): Points {
  if (!scatter) return points;
  const uy = points.uy.map((u) => Math.sqrt(u * u + scatter * scatter));
  return { ...points, uy, rho: points.rho.map((rho, i) => (rho * points.uy[i]) / uy[i]) };
}

const total = (fits: Fit[]) => fits.reduce((sum, { s }) => sum + s, 0);

/** `fitAll` fits the samples together, and they get one σ. */
export function withScatter(samples: Sample[], fitAll: (samples: Sample[]) => Fit[]): Fit[] {
  const plain = fitAll(samples);
  const [{ wholeDof: dof, method }] = plain;
  if (dof < 1) throw new NoFit("no_fit.too_few");
  if (!method.believesStated) {
    if (method.xUncertain) throw new NoFit("no_fit.no_uncertainty");
    // With no u(y) stated, all the scatter is beyond the bars.
    return plain.map((fit) => ({ ...fit, scatter: fit.typicalUy }));
  }

  // dof/S rises with σ² almost in a straight line, so secants settle in a few steps.
  const excessOf = (fits: Fit[]) => dof / total(fits) - 1;
  let [fits, variance] = [plain, 0];
  let last = { variance, excess: excessOf(plain) };
  let [low, high] = [0, Infinity];
  const vertical = samples.map(({ points }, i) =>
    rootMeanSquare(points.y.map((y, k) => y - plain[i].at(points.x[k]))),
  );
  let next = Math.max(...vertical.filter(Number.isFinite)) ** 2;
  for (let step = 0; step < 80 && total(plain) > dof && Math.abs(last.excess) > 1e-11; step++) {
    variance = next;
    const widen = ({ points, ...rest }: Sample, i: number) => {
      return { ...rest, points: widened(points, Math.sqrt(variance)), near: fits[i].values };
    };
    fits = fitAll(samples.map(widen));
    const excess = excessOf(fits);
    if (excess < 0) low = variance;
    else high = variance;
    next = variance - (excess * (variance - last.variance)) / (excess - last.excess);
    if (!(next > low && next < high)) next = high < Infinity ? (low + high) / 2 : 4 * low;
    last = { variance, excess };
  }
  return fits.map((fit, i) => ({
    ...fit,
    chi2: plain[i].chi2,
    scatter: Math.sqrt(variance),
    coverageDof: dof,
    sources: fit.sources.map((source) =>
      source.key === source.group ? source : { ...source, dof },
    ),
  }));
}
