// A curve through one series, or through several that share parameters.

import {
  type Convention,
  type Fit,
  type Model,
  NoFit,
  type Parameter,
  type Sample,
  type Settings,
  type Source,
} from "../types";
import {
  isScaled,
  knownSource,
  norm,
  ownSources,
  rootMeanSquare,
  type Weighted,
  weighted,
} from "../weights";
import { formulaOf } from "./formula";
import { backward, factorOf, forward, type Vector, zeros } from "./matrix";
import { linearised, type Position, type Problem, valuesOf } from "./problem";
import { responseOf } from "./response";
import { minimumOf } from "./steps";

// An exact point is given these shares of the typical u in turn, and so comes to hold the curve.
const TIGHTENING = [1e-1, 1e-2, 1e-3, 1e-4];

/** The shared parameters come last, which keeps most of R empty. */
function layoutOf(model: Model, samples: Sample[], shared: string[]) {
  const parameters: Parameter[] = [];
  const start: number[] = [];
  const indices = samples.map((): number[] => []);
  const add = (k: number, users: number[]) => {
    const parameter = model.parameters[k];
    const { given, fixed, low, high } = parameter;
    const near = users.map((i) => samples[i].near?.[k]).find((value) => value !== undefined);
    const value = fixed ? given : (near ?? given);
    if (value === null) throw new NoFit("no_fit.no_start");
    start.push(fixed ? value : Math.max(low ?? -Infinity, Math.min(high ?? Infinity, value)));
    for (const i of users) indices[i][k] = parameters.length;
    parameters.push(parameter);
  };
  const isCommon = model.parameters.map(({ name, fixed }) => fixed || shared.includes(name));
  for (const i of samples.keys()) for (const k of isCommon.keys()) if (!isCommon[k]) add(k, [i]);
  for (const k of isCommon.keys()) if (isCommon[k]) add(k, [...samples.keys()]);
  return { parameters, start, indices };
}

function loosened(points: Weighted, share: number): Weighted {
  if (!points.exact.length) return points;
  const uy = points.uy.slice();
  const typical = rootMeanSquare(uy) || 1e-3 * rootMeanSquare(points.y);
  for (const i of points.exact) uy[i] = share * typical;
  return { ...points, uy };
}

/** How far each error moves the parameters: first the points' own, then those known by name. */
function effectsOf(problem: Problem, best: Position, samples: Sample[], convention: Convention) {
  const { parameters } = problem;
  const free = [...parameters.keys()].filter((i) => !parameters[i].fixed);
  const linear = linearised(problem, best, free);
  const { r, order } = linear;
  const size = free.length;
  const isDistinct = (i: number) => r[i][i] > 1e-12 * norm(r.map((row) => row[i]));
  if (!free.every((_, i) => isDistinct(i))) throw new NoFit("no_fit.not_apart");
  const errors = samples.map(({ shared }) => shared);
  const isAtBound = free.some((i) =>
    [parameters[i].low, parameters[i].high].includes(best.values[i]),
  );
  const smooth = isAtBound ? null : responseOf(problem, best, linear, errors);
  const curvature = smooth && factorOf(smooth.hessian, size);
  // Where S has no smooth minimum, all that is left is Σ w·J·Jᵀ.
  const isSmooth = smooth && curvature?.every((row, i) => row[i] > 1e-4);
  const { hessian, spread, pulls } = isSmooth
    ? smooth
    : responseOf(problem, best, linear, errors, true);
  const units = zeros(size).map((row, i) => row.fill(1, i, i + 1));
  const factor = (isSmooth && curvature) || units;
  const solved = (pull: Vector) => backward(factor, forward(factor, pull.slice(0, size)));
  const inOrder = (effect: Vector) => {
    const moved = backward(r, effect);
    const all = parameters.map(() => 0);
    for (const [column, index] of free.entries()) all[index] = moved[column];
    return all;
  };

  const roots = {
    propagation: () => factorOf(spread, size)?.map(solved),
    adjusted: () => units.map((row) => row.slice()),
    curvature: () => units.map((row) => backward(factor, row.slice())),
  };
  const own = roots[isSmooth ? convention : "adjusted"]()?.map(inOrder);
  if (!own) throw new NoFit("no_fit.not_apart");
  const known = new Map([...pulls].map(([name, pull]) => [name, inOrder(solved(pull))]));
  order.forEach((index, column) => {
    const { name, fixed, u } = parameters[index];
    if (!fixed || !u) return;
    const effect = inOrder(solved(Float64Array.from(hessian, (row) => -u * row[column])));
    effect[index] = u;
    known.set(`fixed ${name}`, effect);
  });
  return { own, known };
}

/** How many parameters each series determines alone. */
export const ownCountOf = ({ parameters }: Model, { shared }: Settings) =>
  parameters.filter(({ name, fixed }) => !fixed && !shared.includes(name)).length;

export function fitCurves(samples: Sample[], model: Model, settings: Settings): Fit[] {
  if (!model.parameters.length) throw new NoFit("no_fit.no_start");
  const formula = formulaOf(model);
  const taken = samples.map(({ points }) => weighted(points, settings));
  const { parameters, start, indices } = layoutOf(model, samples, settings.shared);
  const count = taken.reduce((sum, { x }) => sum + x.length, 0);
  const dof = count - parameters.filter(({ fixed }) => !fixed).length;
  const stated = taken.every(({ method }) => method.believesStated);
  const scaled = taken.some(({ method }) => isScaled(method, settings));
  if (dof < (scaled ? 1 : 0)) throw new NoFit("no_fit.too_few");

  const problemAt = (share: number): Problem => {
    const members = taken.map((all, i) => ({ points: loosened(all, share), indices: indices[i] }));
    return { formula, members, parameters };
  };
  let problem = problemAt(TIGHTENING[0]);
  let best = minimumOf(problem, start);
  for (const share of taken.some(({ exact }) => exact.length) ? TIGHTENING.slice(1) : []) {
    problem = problemAt(share);
    best = minimumOf(problem, best.values);
  }

  const convention = settings.uncertainty ?? (stated ? "propagation" : "adjusted");
  const { own, known } = effectsOf(problem, best, samples, convention);
  const noise = scaled ? Math.sqrt(best.s / dof) : 1;
  const effects = [...own.map((effect) => effect.map((size) => noise * size)), ...known.values()];
  if (!effects.flat().every(Number.isFinite)) throw new NoFit("no_fit.not_apart");
  const ownDof = scaled ? dof : Infinity;
  const sources: Source[] = [
    ...ownSources(samples[0].key, own.length, ownDof),
    ...[...known.keys()].map(knownSource),
  ];

  return problem.members.map((member, i) => {
    const { adjustedX, r, w, s } = best.places[i];
    const values = valuesOf(member, best.values);
    const { gradientAt, ...curve } = formula.curve(values);
    const terms = member.indices.map((index) => effects.map((effect) => effect[index]));
    const termsAt = (x: number) => {
      const gradient = gradientAt(x);
      return effects.map((_, k) => terms.reduce((sum, row, p) => sum + row[k] * gradient[p], 0));
    };
    const size = stated ? 1 : noise || 1;
    const normalizedResiduals = r.map((residual, k) => (residual * Math.sqrt(w[k])) / size);
    for (const k of taken[i].exact) normalizedResiduals[k] = 0;
    return {
      ...curve,
      method: taken[i].method,
      values,
      us: terms.map(norm),
      s,
      chi2: stated ? s : null,
      dof: samples.length > 1 ? r.length - ownCountOf(model, settings) : dof,
      wholeDof: dof,
      scaled,
      scatter: null,
      sources,
      terms,
      termsAt,
      coverageDof: ownDof,
      typicalUy: noise * rootMeanSquare(taken[i].uy),
      normalizedResiduals,
      adjustedX,
    };
  });
}
