// Damped steps down to the nearest minimum of S. The search for the lowest of all is Python's.

import { NoFit } from "../types";
import { backward, dot, factorOf, forward, type Matrix, rotateIn, type Vector } from "./matrix";
import { type Linearised, linearised, type Position, type Problem, positionOf } from "./problem";
import { responseOf } from "./response";

const MOST_STEPS = 150;
// Gauss and Newton's steps settle in a few where the curve fits. Where it does not, H is needed.
const PLAIN_STEPS = 3;
// Looking round each point for a nearer place costs as much as ten steps.
const MOST_LOOKED_ROUND = 20_000;

const residualsOf = (r: Matrix) => Float64Array.from(r, (row) => row[r.length]);
const columnOf = (r: Matrix, column: number) => r.map((row) => row[column]);

/** Without the parameters that are fixed, or that S presses against their bounds. */
export function linearisedInside(problem: Problem, position: Position): Linearised {
  const { parameters } = problem;
  const free = [...parameters.keys()].filter((i) => !parameters[i].fixed);
  const whole = linearised(problem, position, free);
  const residuals = residualsOf(whole.r);
  const moving = free.filter((index, column) => {
    const { low, high } = parameters[index];
    const value = position.values[index];
    if (value !== low && value !== high) return true;
    return dot(columnOf(whole.r, column), residuals) > 0 === (value === low);
  });
  return moving.length === free.length ? whole : linearised(problem, position, moving);
}

/** Levenberg and Marquardt's step. Each parameter is damped in proportion to its own weight. */
function dampedStep(r: Matrix, damping: number): Vector {
  const damped = r.map((row) => row.slice());
  for (let i = 0; i < r.length && damping; i++) {
    const row = new Float64Array(r.length + 1);
    row[i] = Math.sqrt(damping) * Math.hypot(...columnOf(r, i)) || 1;
    rotateIn(damped, row);
  }
  return backward(damped, residualsOf(damped));
}

function newtonStep(problem: Problem, position: Position, linear: Linearised): Vector | null {
  const { r } = linear;
  const factor = factorOf(responseOf(problem, position, linear).hessian, r.length);
  return factor && backward(r, backward(factor, forward(factor, residualsOf(r))));
}

function descend(problem: Problem, start: Position): Position {
  let here = start;
  let damping = 0;
  for (let count = 0; count < MOST_STEPS; count++) {
    const linear = linearisedInside(problem, here);
    const residuals = residualsOf(linear.r);
    const gain = dot(residuals, residuals);
    if (gain <= 1e-20 * here.s) return here;

    /** The position after the step, unless S is higher there by more than rounding explains. */
    const after = (step: Vector | null) => {
      if (!step?.every(Number.isFinite)) return null;
      const values = [...here.values];
      step.forEach((change, column) => {
        const index = linear.order[column];
        const { low, high } = problem.parameters[index];
        values[index] = Math.max(
          low ?? -Infinity,
          Math.min(high ?? Infinity, values[index] + change),
        );
      });
      const there = positionOf(problem, values, here);
      return there.s <= here.s * (1 + 1e-14) + here.dust ? there : null;
    };

    const isNear = gain <= 1e-11 * here.s + here.dust;
    const wantsHessian = isNear || count >= PLAIN_STEPS;
    let next = wantsHessian ? after(newtonStep(problem, here, linear)) : null;
    if (isNear) return next ?? here;
    while (!next && damping < 1e9) {
      next = after(dampedStep(linear.r, damping));
      damping = next ? damping / 5 : Math.max(8 * damping, 1e-7);
    }
    // At a corner S has a minimum, though its slope is not zero.
    if (!next) return here;
    here = next;
  }
  throw new NoFit("no_fit.no_minimum");
}

export function minimumOf(problem: Problem, values: number[]): Position {
  const count = problem.members.reduce((sum, { points }) => sum + points.x.length, 0);
  let here = positionOf(problem, values);
  if (!Number.isFinite(here.s)) throw new NoFit("no_fit.no_value");
  for (let round = 0; round < 5; round++) {
    here = descend(problem, here);
    if (count > MOST_LOOKED_ROUND) break;
    const nearer = positionOf(problem, here.values, here, true);
    if (!(nearer.s < here.s * (1 - 1e-9) - here.dust)) break;
    here = nearer;
  }
  return here;
}
