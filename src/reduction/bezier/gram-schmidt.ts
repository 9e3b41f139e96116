/**
 * Small least-squares problems by modified Gram–Schmidt, which is backward stable when the targets go through the same
 * steps. It works on flat arrays, since it runs many times for each Bézier piece.
 */
import { inner } from '../../geometry/vector.js';

/** columns = basis · triangle. A column that adds nothing new has a basis vector of zeros. */
export interface Factors {
  basis: Float64Array[];
  /** Upper triangular, row by row. */
  triangle: Float64Array;
}

/** The columns are overwritten, and become the basis. */
export function orthogonalize(basis: Float64Array[]): Factors {
  const size = basis.length;
  const triangle = new Float64Array(size * size);
  basis.forEach((vector, j) => {
    const length = (triangle[j * size + j] = Math.sqrt(inner(vector, vector)));
    if (length > 0) for (let i = 0; i < vector.length; i++) vector[i] /= length;
    for (let k = j + 1; k < size; k++) {
      const [later, share] = [basis[k], inner(vector, basis[k])];
      triangle[j * size + k] = share;
      for (let i = 0; i < vector.length; i++) later[i] -= share * vector[i];
    }
  });
  return { basis, triangle };
}

/** The best `width` factors of each column, for targets with `width` numbers a row. The targets are overwritten with the residuals. */
export function solveLeastSquares({ basis, triangle }: Factors, targets: Float64Array, width: number): Float64Array {
  const size = basis.length;
  const solution = new Float64Array(size * width);
  basis.forEach((vector, j) => {
    for (let i = 0; i < vector.length; i++) for (let c = 0; c < width; c++) solution[j * width + c] += vector[i] * targets[i * width + c];
    for (let i = 0; i < vector.length; i++) for (let c = 0; c < width; c++) targets[i * width + c] -= vector[i] * solution[j * width + c];
  });
  for (let j = size - 1; j >= 0; j--) {
    for (let k = j + 1; k < size; k++) {
      for (let c = 0; c < width; c++) solution[j * width + c] -= triangle[j * size + k] * solution[k * width + c];
    }
    for (let c = 0; c < width; c++) solution[j * width + c] /= triangle[j * size + j] || Infinity;
  }
  return solution;
}
