// The operations of a formula, each with its derivatives as formulas of its arguments a and b.
// tests/twin checks that every function of eivwidgets/formulas/functions.py is here.

import type { Tree } from "./tape";

type Operation = [value: (a: number, b: number) => number, ...derivatives: Tree[]];

const square = (tree: Tree): Tree => ["*", tree, tree];
const over = (tree: Tree): Tree => ["/", 1, tree];
const negative = (tree: Tree): Tree => ["*", -1, tree];
const ONE_LESS_SQUARE: Tree = ["-", 1, square("a")];
const SUM_OF_SQUARES: Tree = ["+", square("a"), square("b")];
const IS_LESS: Tree = ["less", "a", "b"];

export const OPERATIONS: Record<string, Operation> = {
  "+": [(a, b) => a + b, 1, 1],
  "-": [(a, b) => a - b, 1, -1],
  "*": [(a, b) => a * b, "b", "a"],
  "/": [(a, b) => a / b, over("b"), negative(["/", ["/", "a", "b"], "b"])],
  "^": [
    (a, b) => a ** b,
    ["*", "b", ["^", "a", ["-", "b", 1]]],
    ["*", ["^", "a", "b"], ["lnOfBase", "a"]],
  ],
  // A power law has a derivative at x = 0, where a^b·ln a goes to zero.
  lnOfBase: [(a) => (a === 0 ? 0 : Math.log(a)), over("a")],
  less: [(a, b) => Number(a < b), 0, 0],
  sign: [Math.sign, 0],
  sqrt: [Math.sqrt, ["/", 0.5, ["sqrt", "a"]]],
  cbrt: [Math.cbrt, ["/", 1 / 3, square(["cbrt", "a"])]],
  abs: [Math.abs, ["sign", "a"]],
  exp: [Math.exp, ["exp", "a"]],
  ln: [Math.log, over("a")],
  log10: [Math.log10, ["/", Math.LOG10E, "a"]],
  log2: [Math.log2, ["/", Math.LOG2E, "a"]],
  sin: [Math.sin, ["cos", "a"]],
  cos: [Math.cos, negative(["sin", "a"])],
  tan: [Math.tan, over(square(["cos", "a"]))],
  cot: [(a) => 1 / Math.tan(a), ["/", -1, square(["sin", "a"])]],
  asin: [Math.asin, over(["sqrt", ONE_LESS_SQUARE])],
  acos: [Math.acos, ["/", -1, ["sqrt", ONE_LESS_SQUARE]]],
  atan: [Math.atan, over(["+", 1, square("a")])],
  sinh: [Math.sinh, ["cosh", "a"]],
  cosh: [Math.cosh, ["sinh", "a"]],
  tanh: [Math.tanh, ["-", 1, square(["tanh", "a"])]],
  asinh: [Math.asinh, over(["hypot", "a", 1])],
  acosh: [Math.acosh, over(["sqrt", negative(ONE_LESS_SQUARE)])],
  atanh: [Math.atanh, over(ONE_LESS_SQUARE)],
  atan2: [Math.atan2, ["/", "b", SUM_OF_SQUARES], ["/", negative("a"), SUM_OF_SQUARES]],
  hypot: [Math.hypot, ["/", "a", ["hypot", "a", "b"]], ["/", "b", ["hypot", "a", "b"]]],
  min: [Math.min, IS_LESS, ["-", 1, IS_LESS]],
  max: [Math.max, ["-", 1, IS_LESS], IS_LESS],
};
