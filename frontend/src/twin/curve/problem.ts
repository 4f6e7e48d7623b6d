// One sum S over one or more series, as a function of all their parameters.

import type { Parameter, Points } from "../types";
import type { Formula } from "./formula";
import { type Matrix, rotateIn, zeros } from "./matrix";
import { type Places, placesOn } from "./nearest";

export interface Member {
  points: Points;
  /** Where each parameter of the formula is among those of the whole problem. */
  indices: number[];
}

export interface Problem {
  formula: Formula;
  members: Member[];
  parameters: Parameter[];
}

export interface Position {
  values: number[];
  places: Places[];
  s: number;
  dust: number;
}

/** The problem to first order at a position. Its columns are the moving parameters, then the rest. */
export interface Linearised {
  /** The parameter of each column, and the column of each parameter of each member. */
  order: number[];
  columns: number[][];
  /** With a row for each moving parameter, and the rotated residuals as a last column. */
  r: Matrix;
}

export const valuesOf = ({ indices }: Member, values: number[]) => indices.map((i) => values[i]);

export function positionOf(
  { formula, members }: Problem,
  values: number[],
  from?: Position,
  widely = false,
): Position {
  const places = members.map((member, i) => {
    formula.use(valuesOf(member, values));
    return placesOn(formula, member.points, from?.places[i].adjustedX, widely);
  });
  const total = (part: "s" | "dust") => places.reduce((sum, each) => sum + each[part], 0);
  return { values, places, s: total("s"), dust: total("dust") };
}

export function linearised(problem: Problem, position: Position, moving: number[]): Linearised {
  const { formula, members, parameters } = problem;
  const size = moving.length;
  const order = [...new Set([...moving, ...parameters.keys()])];
  const columns = members.map(({ indices }) => indices.map((index) => order.indexOf(index)));
  const r = zeros(size, size + 1);
  members.forEach((member, which) => {
    const { adjustedX, w, r: residuals } = position.places[which];
    const own = [...formula.j.keys()].filter((k) => columns[which][k] < size);
    const places = own.map((k) => formula.j[k]);
    // Each series is reduced alone first, so that a point costs the same however many there are.
    const reduced = zeros(own.length, own.length + 1);
    const row = new Float64Array(own.length + 1);
    formula.use(valuesOf(member, position.values));
    for (let i = 0; i < w.length; i++) {
      const root = Math.sqrt(w[i]);
      formula.run(adjustedX[i], formula.stages.first);
      for (let k = 0; k < places.length; k++) row[k] = root * formula.values[places[k]];
      row[own.length] = root * residuals[i];
      rotateIn(reduced, row);
    }
    for (const each of reduced) {
      const spread = new Float64Array(size + 1).fill(each[own.length], size);
      for (const [at, k] of own.entries()) spread[columns[which][k]] = each[at];
      rotateIn(r, spread);
    }
  });
  return { order, columns, r };
}
