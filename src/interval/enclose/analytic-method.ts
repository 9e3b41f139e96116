/**
 * The analytic method for one degree: Yang, Yang and Wang (2002), section 3. A side F moves by ε ≥ 0, with Σ ε least and
 * D (F + ε) = 0, where D holds the conditions of Theorem 2. At the optimum only as many ε are not zero as D has rows, so every
 * such choice is tried. The multipliers (10) rule most choices out whatever F is, and that is done once for each degree.
 */
import { LuDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { alongDirection, elevateShaped, shapeOf, sizeOf, withDegrees, type Shape } from '../../geometry/bezier/shape.js';
import { degreeConditions } from '../../geometry/bezier/exact-degree.js';
import type { Net } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { netBetween, sidesOf, type Sides } from '../limits.js';
import { Unreachable } from '../../errors.js';

/** A quintic triangle has 54,264 choices, and a sextic one over a million. */
const HIGHEST_TRIANGLE = 5;

interface Method {
  conditions: Matrix;
  /** The coefficients that move, and the factors of their columns of D. */
  choices: { moved: number[]; factors: LuDecomposition }[];
  /** Takes coefficients that meet the conditions down one degree. It is better conditioned than the paper's recurrence (3). */
  lowering: QrDecomposition;
}

function* subsets(count: number, size: number, chosen: number[] = []): Generator<number[]> {
  if (chosen.length === size) yield chosen;
  else for (let next = (chosen.at(-1) ?? -1) + 1; next < count; next++) yield* subsets(count, size, [...chosen, next]);
}

function prepare(shape: Shape): Method {
  const lower = withDegrees(shape, (degree) => degree - 1);
  const conditions = new Matrix(degreeConditions(shape, lower.degrees[0]));
  const [columns, ones] = [conditions.transpose(), Matrix.ones(conditions.rows, 1)];
  const choices: Method['choices'] = [];
  for (const moved of subsets(conditions.columns, conditions.rows)) {
    const square = columns.subMatrixRow(moved);
    const transposed = new LuDecomposition(square);
    // The entries are whole numbers, and so is the determinant.
    if (Math.abs(transposed.determinant) < 0.5 || columns.mmul(transposed.solve(ones)).max() > 1 + 1e-9) continue;
    choices.push({ moved, factors: new LuDecomposition(square.transpose()) });
  }
  const size = sizeOf(lower);
  const elevation = elevateShaped(Float64Array.from(Matrix.eye(size).to1DArray()), size, lower, shape);
  return { conditions, choices, lowering: new QrDecomposition(Matrix.from1DArray(sizeOf(shape), size, elevation)) };
}

const METHODS = new Map<string, Method>();

/** Each of the `width` polynomials, moved up (sign 1) or down (−1) as little as will lower its degree, and then lowered. */
function lowerSide(coefficients: Float64Array, width: number, shape: Shape, sign: number): Float64Array {
  const key = `${shape.type} ${shape.degrees}`;
  if (!METHODS.has(key)) METHODS.set(key, prepare(shape));
  const { conditions, choices, lowering } = METHODS.get(key)!;
  const side = Matrix.from1DArray(sizeOf(shape), width, coefficients);
  const needed = conditions.mmul(side).mul(-sign);
  const solutions = choices.map(({ moved, factors }) => ({ moved, moves: factors.solve(needed) }));
  for (let c = 0; c < width; c++) {
    // Any choice with no negative ε is optimal. Taking the one furthest from that needs no tolerance.
    const { moved, moves } = solutions.reduce((best, next) => (next.moves.minColumn(c) > best.moves.minColumn(c) ? next : best));
    moved.forEach((at, i) => side.set(at, c, side.get(at, c) + sign * moves.get(i, c)));
  }
  return Float64Array.from(lowering.solve(side).to1DArray());
}

/** A candidate, right to rounding. A tensor patch is lowered along u and then along v, which need not give the optimum. */
export function analyticCandidate(piece: Net, degree: number): Net {
  const shape = shapeOf(piece);
  if (piece.weights) throw new Unreachable('the analytic method needs a polynomial net: use the method lp or hybrid');
  if (shape.degrees.some((own) => own > degree + 1)) {
    const own = Math.max(...shape.degrees);
    throw new Unreachable(`the analytic method lowers the degree by one, not from ${own} to ${degree}: use the method lp`);
  }
  if (piece.type === 'triangle' && piece.degree > HIGHEST_TRIANGLE) {
    throw new Unreachable(`the analytic method takes triangles up to degree ${HIGHEST_TRIANGLE}, not ${piece.degree}: use the method lp`);
  }
  const origin = pointAt(piece.points, 0);
  const sides = sidesOf(piece, origin).map((side, upper) =>
    shape.degrees.reduce((coefficients, own, d) => {
      const line: Shape = { type: piece.type === 'triangle' ? 'triangle' : 'curve', degrees: [own] };
      return alongDirection(d, coefficients, 3, (d ? degree : (shape.degrees[1] ?? 0)) + 1, (rows, width) =>
        own > degree
          ? lowerSide(rows, width, line, upper ? 1 : -1)
          : elevateShaped(
              rows,
              width,
              line,
              withDegrees(line, () => degree),
            ),
      );
    }, side),
  ) as Sides;
  return netBetween(
    sides,
    origin,
    withDegrees(shape, () => degree),
    piece,
  );
}
