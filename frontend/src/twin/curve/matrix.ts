// Triangular factors. A fit works with R, where RᵀR = Σ w·J·Jᵀ, and never with that sum itself,
// which would lose twice as many digits. Zeros are passed over, as several series leave many.

export type Vector = Float64Array;
export type Matrix = Vector[];

export const zeros = (rows: number, columns = rows): Matrix =>
  Array.from({ length: rows }, () => new Float64Array(columns));

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds one equation to R by Givens' rotations. The row is used up. */
export function rotateIn(r: Matrix, row: Vector): void {
  for (let i = 0; i < r.length; i++) {
    if (row[i] === 0) continue;
    const upper = r[i];
    const size = Math.sqrt(upper[i] * upper[i] + row[i] * row[i]);
    // The squares of a far tail of a peak are too small for a float.
    if (size === 0) continue;
    const cos = upper[i] / size;
    const sin = row[i] / size;
    for (let j = i; j < row.length; j++) {
      const above = upper[j];
      upper[j] = cos * above + sin * row[j];
      row[j] = cos * row[j] - sin * above;
    }
  }
}

/** v becomes R⁻ᵀv. Any entries beyond the size of R stay as they are. */
export function forward(r: Matrix, v: Vector): Vector {
  for (let i = 0; i < r.length; i++) {
    if (v[i] === 0) continue;
    v[i] /= r[i][i];
    for (let j = i + 1; j < r.length; j++) v[j] -= r[i][j] * v[i];
  }
  return v;
}

/** v becomes R⁻¹v. */
export function backward(r: Matrix, v: Vector): Vector {
  for (let i = r.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < r.length; j++) v[i] -= r[i][j] * v[j];
    v[i] /= r[i][i];
  }
  return v;
}

/** Cholesky's R of the leading rows and columns, or null if those are not positive definite. */
export function factorOf(matrix: Matrix, size: number): Matrix | null {
  const r = matrix.slice(0, size).map((row, i) => row.slice(0, size).fill(0, 0, i));
  for (let i = 0; i < size; i++) {
    if (!(r[i][i] > 0)) return null;
    const pivot = Math.sqrt(r[i][i]);
    for (let j = i; j < size; j++) r[i][j] /= pivot;
    for (let j = i + 1; j < size; j++) {
      if (r[i][j] !== 0) for (let k = j; k < size; k++) r[j][k] -= r[i][j] * r[i][k];
    }
  }
  return r;
}

export function addOuter(matrix: Matrix, a: Vector, b: Vector, factor: number): void {
  for (let i = 0; i < matrix.length; i++) {
    const share = factor * a[i];
    if (share !== 0) for (let j = 0; j < b.length; j++) matrix[i][j] += share * b[j];
  }
}

export const transposed = (matrix: Matrix): Matrix =>
  matrix.map((_, i) => Float64Array.from(matrix, (row) => row[i]));
