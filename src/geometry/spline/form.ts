import type { Freeform } from '../types.js';

export interface Form {
  /** In each direction. A circle counts as its NURBS form: rational, of degree 2. */
  degrees: readonly number[];
  rational: boolean;
  controlPoints: number;
}

function circleForm([start, end]: readonly number[]): Form {
  return { degrees: [2], rational: true, controlPoints: 2 * Math.max(1, Math.ceil((end - start) / (Math.PI / 2) - 1e-9)) + 1 };
}

function productForm(u: Form, v: Form): Form {
  return { degrees: [...u.degrees, ...v.degrees], rational: u.rational || v.rational, controlPoints: u.controlPoints * v.controlPoints };
}

/** The shape as a system that knows only NURBS would get it. */
export function formOf(geometry: Freeform): Form {
  switch (geometry.type) {
    case 'arc':
      return circleForm(geometry.angles);
    case 'polycurve':
      return geometry.segments
        .map(({ curve }) => formOf(curve))
        .reduce((a, b) => ({
          degrees: [Math.max(a.degrees[0], b.degrees[0])],
          rational: a.rational || b.rational,
          controlPoints: a.controlPoints + b.controlPoints - 1,
        }));
    case 'revolution': {
      const [turn, profile] = [circleForm(geometry.angles), formOf(geometry.profile)];
      return geometry.transposed ? productForm(profile, turn) : productForm(turn, profile);
    }
    case 'sum':
      return productForm(formOf(geometry.curves[0]), formOf(geometry.curves[1]));
    default:
      return {
        degrees: geometry.type === 'surface' ? geometry.degree : [geometry.degree],
        rational: !!geometry.weights,
        controlPoints: geometry.points.length / 3,
      };
  }
}
