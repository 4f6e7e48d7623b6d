// All of the twin, as tests/twin holds it to Python.

export { coverageFactor, pValue } from "./distributions";
export { maxMin } from "./line/maxMin";
export * from "./reading";
export { fitSeries } from "./series";
export { Tape } from "./tape";
export { NoFit } from "./types";
