// Derived quantities to first order, from the recipes that eivwidgets/session/live_quantities.py writes.

import { twoSidedChance } from "./distributions";
import { reaching } from "./reading";
import { Tape, type Tree } from "./tape";
import type { Curve, Fit, Source } from "./types";
import { norm } from "./weights";

/** One value. Numbers in `inputs` and `of` are the positions of earlier steps. */
export type Step =
  | { kind: "input"; value: number; terms: [source: number, size: number][] }
  | { kind: "formula"; tree: Tree; inputs: Record<string, number> }
  | { kind: "parameter"; series: number; index: number }
  /** A reading that is as uncertain as `share` times the scatter about the fit. */
  | { kind: "reading"; series: number; value: number; share: number }
  | { kind: "height"; series: number; of: number }
  | { kind: "place"; series: number; of: number; near: number }
  | { kind: "crossing"; series: number; other: number; near: number };

export interface Recipe {
  steps: Step[];
  sources: Source[];
  correlations: [source: number, source: number, r: number][];
}

/** A value plus a sum over errors of unit variance, which are known by their keys. */
interface Linear {
  value: number;
  terms: Map<string, number>;
}

export interface Quantity {
  value: number;
  u: number;
  dof: number;
}

export type Agreement = "agree" | "doubtful" | "disagree";

const tapes = new WeakMap<Step, { tape: Tape; value: number; gradient: number[] }>();

function combined(value: number, parts: [factor: number, Linear][]): Linear {
  const terms = new Map<string, number>();
  for (const [factor, part] of parts) {
    for (const [key, size] of part.terms) terms.set(key, (terms.get(key) ?? 0) + factor * size);
  }
  return { value, terms };
}

function ofFormula(step: Extract<Step, { kind: "formula" }>, earlier: Linear[]): Linear {
  const inputs = Object.values(step.inputs).map((position) => earlier[position]);
  let made = tapes.get(step);
  if (!made) {
    const tape = new Tape(Object.keys(step.inputs));
    const value = tape.add(step.tree);
    made = { tape, value, gradient: inputs.map((_, i) => tape.derivative(value, i)) };
    tapes.set(step, made);
  }
  const { tape, value, gradient } = made;
  for (const [i, input] of inputs.entries()) tape.values[i] = input.value;
  tape.run();
  return combined(
    tape.values[value],
    inputs.map((input, i) => [tape.values[gradient[i]], input]),
  );
}

const ofFit = (fit: Fit, value: number, sizes: number[]): Linear => ({
  value,
  terms: new Map(fit.sources.map(({ key }, i) => [key, sizes[i]])),
});

const heightOf = (fit: Fit, x: number) => ofFit(fit, fit.at(x), fit.termsAt(x));

const gapBetween = (one: Curve, other: Curve): Curve => ({
  at: (x) => one.at(x) - other.at(x),
  slopeAt: (x) => one.slopeAt(x) - other.slopeAt(x),
});

/** The last step's value. Null if a fit that it needs is missing, or it has no finite value. */
export function quantityOf(recipe: Recipe, fits: (Fit | null)[]): Quantity | null {
  const sources = new Map(recipe.sources.map((source) => [source.key, source]));
  const done: Linear[] = [];

  function worked(step: Step): Linear | null {
    if (step.kind === "formula") return ofFormula(step, done);
    if (step.kind === "input") {
      const terms = step.terms.map(([i, size]) => [recipe.sources[i].key, size] as const);
      return { value: step.value, terms: new Map(terms) };
    }
    const fit = fits[step.series];
    if (!fit) return null;
    for (const source of fit.sources) sources.set(source.key, source);
    switch (step.kind) {
      case "parameter":
        return ofFit(fit, fit.values[step.index], fit.terms[step.index]);
      case "reading": {
        const key = `reading ${done.length}`;
        sources.set(key, { ...fit.sources[0], key });
        return { value: step.value, terms: new Map([[key, step.share * fit.typicalUy]]) };
      }
      case "height": {
        const x = done[step.of];
        return combined(fit.at(x.value), [
          [1, heightOf(fit, x.value)],
          [fit.slopeAt(x.value), x],
        ]);
      }
      case "place": {
        const x = reaching(fit, done[step.of].value, step.near);
        const run = 1 / fit.slopeAt(x);
        return combined(x, [
          [run, done[step.of]],
          [-run, heightOf(fit, x)],
        ]);
      }
      case "crossing": {
        const other = fits[step.other];
        if (!other) return null;
        for (const source of other.sources) sources.set(source.key, source);
        const gap = gapBetween(fit, other);
        const x = reaching(gap, 0, step.near);
        const run = 1 / gap.slopeAt(x);
        return combined(x, [
          [run, heightOf(other, x)],
          [-run, heightOf(fit, x)],
        ]);
      }
    }
  }

  for (const step of recipe.steps) {
    const linear = worked(step);
    if (!linear) return null;
    done.push(linear);
  }
  const { value, terms } = done[done.length - 1];
  const size = norm([...terms.values()]) || 1;
  const shareOf = (i: number) => (terms.get(recipe.sources[i].key) ?? 0) / size;
  // Welch and Satterthwaite, with the sources of one group counted as one.
  const groups = new Map<string, { variance: number; dof: number }>();
  for (const [key, term] of terms) {
    const { group, dof } = sources.get(key) as Source;
    groups.set(group, { variance: (groups.get(group)?.variance ?? 0) + (term / size) ** 2, dof });
  }
  let [variance, inverse] = [0, 0];
  for (const group of groups.values()) {
    variance += group.variance;
    inverse += group.variance ** 2 / (group.dof ?? Infinity);
  }
  for (const [a, b, r] of recipe.correlations) variance += r * shareOf(a) * shareOf(b);
  const u = size * Math.sqrt(Math.max(0, variance));
  return Number.isFinite(value + u) ? { value, u, dof: variance ** 2 / inverse || Infinity } : null;
}

/** By the limits of eivwidgets/uncertainty/verdict.py: 2 and 3 normal deviations. */
export function agreementOf(result: Quantity, accepted: { value: number; u: number }): Agreement {
  if (result.value === accepted.value) return "agree";
  const u = Math.hypot(result.u, accepted.u);
  if (!u) return "disagree";
  const dof = result.dof * (u / result.u) ** 4;
  const chance = twoSidedChance(Math.abs(result.value - accepted.value) / u, dof);
  return chance > 0.0455 ? "agree" : chance > 0.0027 ? "doubtful" : "disagree";
}
