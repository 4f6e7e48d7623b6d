// All of the twin, as tests/twin holds it to Python.

export { coverageFactor, pValue } from "./distributions";
export { fit } from "./fit";
export { bandFactor, invert, predict } from "./line";
export { maxMin, residualsFrom } from "./others";
export { NoFit } from "./types";
