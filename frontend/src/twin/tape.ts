// A formula's tree and its exact derivatives, as a list of steps. No text is ever run as code.

import { OPERATIONS } from "./functions";

/** A number, a name, or an operation with its one or two arguments. */
export type Tree = number | string | [operation: string, ...Tree[]];

interface Step {
  operation: string;
  work: (a: number, b: number) => number;
  a: number;
  b: number;
  result: number;
}

/**
 * Each input, constant and result has a place in `values`, the inputs first. A part that occurs
 * twice has one place, so the derivatives share most of the formula's work.
 */
export class Tape {
  readonly values: number[];
  private readonly steps: Step[] = [];
  private readonly stepAt = new Map<number, Step>();
  private readonly places = new Map<string, number>();
  private readonly constants = new Map<number, number>();

  constructor(private readonly inputs: string[]) {
    this.values = inputs.map(() => Number.NaN);
  }

  /** Those added so far. A run can stop at any earlier count. */
  get length(): number {
    return this.steps.length;
  }

  /** The place of the tree's value. `named` gives names other places than the inputs'. */
  add(tree: Tree, named?: Record<string, number>): number {
    if (typeof tree === "number") return this.constant(tree);
    if (typeof tree === "string") return named ? named[tree] : this.inputs.indexOf(tree);
    const [operation, ...parts] = tree;
    const [a, b = a] = parts.map((part) => this.add(part, named));
    return this.applied(operation, a, b);
  }

  /** The place of the derivative of one place with respect to an input. */
  derivative(place: number, input: number): number {
    const step = this.stepAt.get(place);
    if (!step) return this.constant(place === input ? 1 : 0);
    return this.once(`d ${place} ${input}`, () => {
      const { a, b } = step;
      const [, ...rules] = OPERATIONS[step.operation];
      return rules.reduce((sum: number, rule, i) => {
        const inner = this.derivative(i ? b : a, input);
        if (this.constants.get(inner) === 0) return sum;
        return this.applied("+", sum, this.applied("*", this.add(rule, { a, b }), inner));
      }, this.constant(0));
    });
  }

  run(length = this.steps.length): void {
    const { steps, values } = this;
    for (let i = 0; i < length; i++) {
      const { operation, work, a, b, result } = steps[i];
      // The commonest two are worked out here, as a call through a table costs more than they do.
      if (operation === "*") values[result] = values[a] * values[b];
      else if (operation === "+") values[result] = values[a] + values[b];
      else values[result] = work(values[a], values[b]);
    }
  }

  private once(key: string, make: () => number): number {
    const place = this.places.get(key) ?? make();
    this.places.set(key, place);
    return place;
  }

  private constant(value: number): number {
    const place = this.once(String(value), () => this.values.push(value) - 1);
    this.constants.set(place, value);
    return place;
  }

  private applied(operation: string, a: number, b: number): number {
    const [work] = OPERATIONS[operation];
    const [first, second] = [this.constants.get(a), this.constants.get(b)];
    if (first !== undefined && second !== undefined) return this.constant(work(first, second));
    const neutral = { "+": 0, "*": 1, "^": 1 }[operation];
    if (neutral !== undefined && second === neutral) return a;
    if (neutral !== undefined && first === neutral && operation !== "^") return b;
    if (operation === "*" && (first === 0 || second === 0)) return this.constant(0);
    if (operation === "^" && second === 2) return this.applied("*", a, a);
    return this.once(`${operation} ${a} ${b}`, () => {
      const step = { operation, work, a, b, result: this.values.push(Number.NaN) - 1 };
      this.steps.push(step);
      this.stepAt.set(step.result, step);
      return step.result;
    });
  }
}
