// Each point's nearest place on a curve, in units of its uncertainty.

import type { Points } from "../types";
import { weightOf } from "../weights";
import type { Formula } from "./formula";

const TRIED_ON_EACH_SIDE = 12;

export interface Places {
  adjustedX: Float64Array;
  /** The residual r and the weight w of docs/methods.md, at the adjusted x. */
  r: Float64Array;
  w: Float64Array;
  /** Σ w·r². It is NaN where the formula has no value. */
  s: number;
  /** How much of S rounding alone could make. */
  dust: number;
}

/**
 * With the correlation taken out, a point's squared distance from the curve at X is
 * (x − X)²/u(x)² + e²/v. It is used times v·u(x)², so that v = 0 is no special case.
 */
class Distance {
  private x = 0;
  private y = 0;
  private ux = 0;
  private tilt = 0;
  private v = 0;
  private e = 0;

  constructor(private readonly formula: Formula) {}

  take({ x, y, ux, uy, rho }: Points, i: number): void {
    this.x = x[i];
    this.y = y[i];
    this.ux = ux[i];
    this.tilt = (rho[i] * uy[i]) / ux[i];
    this.v = uy[i] * uy[i] * (1 - rho[i] * rho[i]);
  }

  private at(place: number, stage: number): number {
    const dx = this.x - place;
    this.e = this.y - this.formula.run(place, stage) - this.tilt * dx;
    return this.v * dx * dx + this.ux * this.e * (this.ux * this.e);
  }

  /** Newton's steps downhill, halved where one overshoots. */
  descend(start: number): number {
    const { formula, ux, v } = this;
    const { values, stages } = formula;
    let place = start;
    let distance = this.at(place, stages.alongX);
    if (Number.isNaN(distance)) {
      place = this.x;
      distance = this.at(place, stages.alongX);
    }
    for (let count = 0; count < 60; count++) {
      const m = values[formula.m] - this.tilt;
      const plain = v + ux * m * (ux * m);
      const bent = plain - ux * ux * this.e * values[formula.bend];
      const pull = v * (this.x - place) + ux * ux * this.e * m;
      let step = pull / (bent > 0.05 * plain ? bent : plain);
      if (!Number.isFinite(step)) break;
      if (Math.abs(step) < 1e-6 * ux) return place + step;
      let next = this.at(place + step, stages.alongX);
      while (!(next <= distance)) {
        step /= 2;
        if (Math.abs(step) < 1e-9 * ux) return place;
        next = this.at(place + step, stages.alongX);
      }
      place += step;
      distance = next;
    }
    return place;
  }

  /** A nearer place can only lie within as many u(x) as the present one is away. */
  lookAround(place: number): number {
    const { value } = this.formula.stages;
    let best = place;
    let least = this.at(place, value);
    const reach = this.v ? Math.sqrt(least / this.v) : Math.abs(this.x - place);
    const count = Math.min(TRIED_ON_EACH_SIDE, Math.ceil((3 * reach) / this.ux));
    for (let k = -count; k <= count; k++) {
      const tried = this.x + (reach * k) / count;
      const distance = this.at(tried, value);
      if (distance < least) [best, least] = [tried, distance];
    }
    return best;
  }
}

/** Of the curve that `formula` is set to. `widely` also looks on the far side of a peak. */
export function placesOn(
  formula: Formula,
  points: Points,
  from = points.x,
  widely = false,
): Places {
  const { x, y, ux, uy, rho } = points;
  const { values, stages } = formula;
  const [adjustedX, r, w] = [0, 1, 2].map(() => new Float64Array(x.length));
  const distance = new Distance(formula);
  let [s, dust] = [0, 0];
  for (let i = 0; i < x.length; i++) {
    let place = x[i];
    if (ux[i]) {
      distance.take(points, i);
      place = distance.descend(widely ? distance.lookAround(from[i]) : from[i]);
    }
    const height = formula.run(place, ux[i] ? stages.alongX : stages.value);
    const m = ux[i] ? values[formula.m] : 0;
    adjustedX[i] = place;
    r[i] = y[i] - height - m * (x[i] - place);
    w[i] = weightOf(ux[i] * ux[i], uy[i] * uy[i], rho[i] * ux[i] * uy[i], m);
    s += w[i] * r[i] * r[i];
    const rounding = 1e-15 * (Math.abs(y[i]) + Math.abs(m * x[i]));
    dust += w[i] * rounding * (rounding + 2 * Math.abs(r[i]));
  }
  return { adjustedX, r, w, s, dust };
}
