// The way into the twin: one or more series, fitted with a line or a curve, apart or together.

import { fitCurves, ownCountOf } from "./curve/fit";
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
  const least = ownCountOf(model, settings) - (settings.through ? 1 : 0);
  const taken = samples.map(({ points }) => attempt(() => weighted(points, settings)));
  const anyStated = taken.some((each) => !(each instanceof NoFit) && each.method.believesStated);
  const faults = taken.map((each) => {
    if (each instanceof NoFit) return each;
    if (each.x.length < least) return new NoFit("no_fit.too_few");
    return anyStated && !each.method.believesStated ? new NoFit("no_fit.no_uncertainty") : null;
  });
  const usable = samples.filter((_, i) => !faults[i]);
  const fits = usable.length ? attempt(() => fitTogether(usable, model, settings)) : [];
  return samples.map(
    (sample, i) => faults[i] ?? (fits instanceof NoFit ? fits : fits[usable.indexOf(sample)]),
  );
}
