// The way into the twin: one or more series, fitted with a line or a curve, apart or together.

import { fitCurves } from "./curve/fit";
import { fitLine, lineOf } from "./line/fit";
import { withScatter } from "./scatter";
import type { Tree } from "./tape";
import { attempt, type Fit, type Model, NoFit, type Sample, type Settings } from "./types";
import { norm, weighted } from "./weights";

/** Lines that share a parameter are curves of a simple formula. */
function fitLinesTogether(samples: Sample[], model: Model, settings: Settings): Fit[] {
  const [slope, intercept] = model.parameters;
  const [x0, y0] = settings.through ?? [0, intercept.name];
  const tree: Tree = ["+", y0, ["*", slope.name, ["-", "x", x0]]];
  const parameters = settings.through ? [slope] : [slope, intercept];
  const started = samples.map((sample) => {
    const alone = sample.near ? null : attempt(() => fitLine(sample, settings));
    return { ...sample, near: alone instanceof NoFit ? [0, 0] : (alone?.values ?? sample.near) };
  });
  const uncertainty = settings.uncertainty ?? "propagation";
  const fits = fitCurves(
    started,
    { tree, variable: "x", parameters },
    { ...settings, uncertainty },
  );
  return fits.map((fit) => {
    const terms = [fit.terms[0], fit.termsAt(0)];
    const line = lineOf({ slope: fit.values[0], centreX: x0, centreY: fit.at(x0) });
    return { ...fit, ...line, values: [fit.values[0], fit.at(0)], terms, us: terms.map(norm) };
  });
}

function fitTogether(samples: Sample[], model: Model, settings: Settings): Fit[] {
  const plainly = (all: Sample[]) => {
    if (model.tree !== null) return fitCurves(all, model, settings);
    return all.length > 1 ? fitLinesTogether(all, model, settings) : [fitLine(all[0], settings)];
  };
  return settings.scatter ? withScatter(samples, plainly) : plainly(samples);
}

/** A series that allows no fit does not keep the others from theirs. */
export function fitSeries(samples: Sample[], model: Model, settings: Settings): (Fit | NoFit)[] {
  if (!settings.shared.length || samples.length === 1) {
    return samples.map((sample) => attempt(() => fitTogether([sample], model, settings)[0]));
  }
  const own = model.parameters.filter(
    ({ name, fixed }) => !fixed && !settings.shared.includes(name),
  );
  const faults = samples.map(({ points }) => {
    const taken = attempt(() => weighted(points, settings));
    if (taken instanceof NoFit) return taken;
    return points.x.length < own.length ? new NoFit("no_fit.too_few") : null;
  });
  const usable = samples.filter((_, i) => !faults[i]);
  const fits = usable.length ? attempt(() => fitTogether(usable, model, settings)) : [];
  return samples.map(
    (sample, i) => faults[i] ?? (fits instanceof NoFit ? fits : fits[usable.indexOf(sample)]),
  );
}
