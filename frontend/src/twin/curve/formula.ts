// A model's formula f(x; p), with the derivatives that a fit and its covariance need.

import { Tape, type Tree } from "../tape";
import type { Curve, Model } from "../types";

/** Each stage gives all that the ones before it give. */
export type Stage = "value" | "alongX" | "first" | "second";

export class Formula {
  readonly values: number[];
  /** Places in `values`: f, ∂f/∂x, ∂²f/∂x², ∂f/∂p, ∂²f/∂x∂p and ∂²f/∂p². */
  readonly f: number;
  readonly m: number;
  readonly bend: number;
  readonly j: number[];
  readonly k: number[];
  readonly second: number[][];
  readonly stages: Record<Stage, number>;
  private readonly tape: Tape;

  constructor(tree: Tree, variable: string, names: string[]) {
    const tape = new Tape([variable, ...names]);
    const gradient = (place: number) => names.map((_, i) => tape.derivative(place, i + 1));
    this.f = tape.add(tree);
    const value = tape.length;
    this.m = tape.derivative(this.f, 0);
    this.bend = tape.derivative(this.m, 0);
    const alongX = tape.length;
    this.j = gradient(this.f);
    const first = tape.length;
    this.k = gradient(this.m);
    this.second = this.j.map(gradient);
    this.stages = { value, alongX, first, second: tape.length };
    this.tape = tape;
    this.values = tape.values;
  }

  use(parameters: number[]): void {
    for (let i = 0; i < parameters.length; i++) this.values[i + 1] = parameters[i];
  }

  /** `stage` is one of `stages`. Gives f, and leaves the rest in `values`. */
  run(x: number, stage: number): number {
    this.values[0] = x;
    this.tape.run(stage);
    return this.values[this.f];
  }

  curve(parameters: number[]): Curve & { gradientAt(x: number): number[] } {
    const ran = (x: number, stage: Stage) => {
      this.use(parameters);
      this.run(x, this.stages[stage]);
      return this.values;
    };
    return {
      at: (x) => ran(x, "value")[this.f],
      slopeAt: (x) => ran(x, "alongX")[this.m],
      gradientAt: (x) => {
        const values = ran(x, "first");
        return this.j.map((place) => values[place]);
      },
    };
  }
}

const made = new WeakMap<Model, Formula>();

export function formulaOf(model: Model): Formula {
  const names = model.parameters.map(({ name }) => name);
  const formula = made.get(model) ?? new Formula(model.tree ?? 0, model.variable, names);
  made.set(model, formula);
  return formula;
}
