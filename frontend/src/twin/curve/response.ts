// How the minimum answers to the points: H, gx and gy of docs/methods.md.
//
// All is given in the basis in which Σ w·J·Jᵀ is the unit matrix, so that H is well conditioned.

import type { SharedError } from "../types";
import { offsetAt } from "../weights";
import { addOuter, forward, type Matrix, transposed, type Vector, zeros } from "./matrix";
import { type Linearised, type Position, type Problem, valuesOf } from "./problem";

export interface Response {
  /** Its rows are the moving parameters, and its columns all. */
  hessian: Matrix;
  /** Σ g·C·gᵀ, with C the covariance of a point's two errors. */
  spread: Matrix;
  /** For each shared error by name, Σ gx·δx + gy·δy. */
  pulls: Map<string, Vector>;
}

// A derivative of higher order may have no value where nothing depends on it, as at x = 0 of a root.
const finite = (value: number) => (Number.isFinite(value) ? value : 0);

/** `flat` leaves out the terms in λ. */
export function responseOf(
  { formula, members }: Problem,
  position: Position,
  { order, columns, r: basis }: Linearised,
  shared: SharedError[][] = [],
  flat = false,
): Response {
  const { values } = formula;
  const [size, all] = [basis.length, order.length];
  const [hessian, spread] = [zeros(size, all), zeros(size)];
  const bends = zeros(all);
  const pulls = new Map(shared.flat().map(({ name }) => [name, new Float64Array(all)]));
  const [j, k, gx, gy] = zeros(4, all);

  members.forEach((member, which) => {
    const { x, y, ux, uy, rho } = member.points;
    const { adjustedX, r, w } = position.places[which];
    const own = columns[which];
    formula.use(valuesOf(member, position.values));
    for (let i = 0; i < x.length; i++) {
      formula.run(adjustedX[i], formula.stages.second);
      const pull = flat ? 0 : w[i] * r[i];
      j.fill(0);
      k.fill(0);
      for (let a = 0; a < own.length; a++) {
        j[own[a]] = values[formula.j[a]];
        k[own[a]] = finite(values[formula.k[a]]);
        for (let b = 0; b < own.length; b++) {
          bends[own[a]][own[b]] += pull * finite(values[formula.second[a][b]]);
        }
      }
      forward(basis, j);
      forward(basis, k);

      const m = finite(values[formula.m]);
      const bend = finite(values[formula.bend]);
      const varX = ux[i] * ux[i];
      const varY = uy[i] * uy[i];
      const c = rho[i] * ux[i] * uy[i];
      const a11 = 1 - pull * varX * bend;
      const a12 = c - m * varX;
      const a21 = m - pull * c * bend;
      const a22 = varY - m * c;
      const determinant = a11 * a22 - a12 * a21;
      for (let a = 0; a < all; a++) {
        gx[a] = (pull * a22 * k[a] - a21 * j[a]) / determinant;
        gy[a] = (a11 * j[a] - pull * a12 * k[a]) / determinant;
      }
      addOuter(hessian, gy, j, 1);
      if (c) addOuter(hessian, gy, k, -pull * c);
      if (varX) addOuter(hessian, gx, k, -pull * varX);

      for (const { name, xOffset, yOffset, xGain, yGain } of shared[which] ?? []) {
        // A gain stretches the bars with the readings.
        const both = (xGain + yGain) * c;
        const across = xGain * (flat ? adjustedX[i] : x[i]) + pull * (2 * xGain * m * varX - both);
        const up = yGain * (flat ? values[formula.f] : y[i]) + pull * (both * m - 2 * yGain * varY);
        const [dx, dy] = [offsetAt(xOffset, i) + across, offsetAt(yOffset, i) + up];
        const sum = pulls.get(name) as Vector;
        for (let a = 0; a < size; a++) sum[a] += gx[a] * dx + gy[a] * dy;
      }

      // The point's error as two independent parts, whose terms add and cannot cancel.
      for (let a = 0; a < size; a++) gx[a] = gx[a] * ux[i] + gy[a] * rho[i] * uy[i];
      for (let a = 0; a < size; a++) {
        if (gx[a] === 0 && gy[a] === 0) continue;
        const rest = varY * (1 - rho[i] * rho[i]) * gy[a];
        for (let b = 0; b < size; b++) spread[a][b] += gx[a] * gx[b] + rest * gy[b];
      }
    }
  });

  const inBasis = (matrix: Matrix) => matrix.map((row) => forward(basis, row));
  const bent = inBasis(transposed(inBasis(bends)));
  for (let a = 0; a < size; a++) for (let b = 0; b < all; b++) hessian[a][b] -= bent[a][b];
  return { hessian, spread, pulls };
}
