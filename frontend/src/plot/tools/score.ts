// How a line or a curve that was placed by hand compares with the fit.

import { widened } from "../../twin/scatter";
import { attempt, NoFit, type Points } from "../../twin/types";
import { methodFor } from "../../twin/weights";
import type { Store } from "../store";

export interface Score {
  /** "χ²", or what it is called where no uncertainty is stated. */
  name: string;
  s: number;
  /** That of the fit, if there is one. */
  best: number | null;
  residuals: Float64Array;
}

const sumOfSquares = (values: Float64Array) => values.reduce((sum, r) => sum + r * r, 0);

/** Null where the points allow no such sum. `residualsOf` gives each residual times √w. */
export function scoreOf(store: Store, residualsOf: (points: Points) => Float64Array): Score | null {
  const { used, fit } = store.picture;
  const residuals = attempt(() => residualsOf(widened(used, fit?.scatter ?? 0)));
  if (residuals instanceof NoFit) return null;
  const s = sumOfSquares(residuals);
  if (!Number.isFinite(s)) return null;
  const best = fit?.s ?? null;
  if (methodFor(used, store.shown.settings).believesStated)
    return { name: "χ²", s, best, residuals };
  // With no stated uncertainty, the unit of a residual is the scatter about the fit.
  const unit = Math.sqrt(fit ? fit.s / fit.dof : s / residuals.length) || 1;
  return { name: "Sum of squares", s, best, residuals: residuals.map((r) => r / unit) };
}
