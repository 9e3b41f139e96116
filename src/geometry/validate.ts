/** What every reader asks of geometry before anything works on it. */
import { InputError, within } from '../errors.js';
import { LIMITS } from '../limits.js';
import { pointCount } from './spline/bspline.js';
import { curveDomain } from './domain.js';
import { surfaceSize, transposeSurface } from './spline/net.js';
import { triangleSize } from './triangle/net.js';
import type { Brep, ControlNet, Freeform, Mesh, PolyCurve, Range, Transform } from './types.js';
import { distance } from './vector.js';

function demand(condition: boolean, message: string): void {
  if (!condition) throw new InputError(message);
}

export function validateNumbers(values: ArrayLike<number>, what: string): void {
  for (let i = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]) <= LIMITS.magnitude)) {
      throw new InputError(`${what} is ${values[i]}, not a number within ±${LIMITS.magnitude}`);
    }
  }
}

/** A homogeneous matrix as a `Transform`. Its last entry is a scale. */
export function affineOf(matrix: readonly number[]): Transform {
  const transform = matrix.map((entry) => entry / matrix[15]);
  if (!transform.slice(12, 15).every((entry) => Math.abs(entry) <= 1e-15)) {
    throw new InputError('it is placed by a transform that is not affine: the last of its rows must be 0, 0, 0, 1');
  }
  validateNumbers(transform, 'an entry of its transform');
  return [...transform.slice(0, 12), 0, 0, 0, 1];
}

export function validateDegree(degree: number): void {
  demand(
    Number.isInteger(degree) && degree >= 1 && degree <= LIMITS.degree,
    `the degree is ${degree}, and must be a whole number from 1 to ${LIMITS.degree}`,
  );
}

function validateKnots(degree: number, knots: Float64Array): void {
  validateDegree(degree);
  validateNumbers(knots, 'a knot');
  const count = pointCount(degree, knots);
  demand(count > degree, `degree ${degree} needs at least ${degree + 1} control points and ${2 * degree + 2} knots`);
  for (let i = 1; i < knots.length; i++) {
    if (knots[i] < knots[i - 1]) throw new InputError(`the knots decrease, from ${knots[i - 1]} to ${knots[i]} at index ${i}`);
    if (i > degree && knots[i] === knots[i - degree - 1]) {
      throw new InputError(`the knot ${knots[i]} is repeated more than ${degree + 1} times`);
    }
  }
  demand(knots[degree] < knots[count], 'the knots leave an empty domain');
}

/** An inner knot of multiplicity degree + 1 lets the two sides part, unless they share their end points. */
function validateJoined(degree: number, knots: Float64Array, { points, weights }: ControlNet): void {
  const count = pointCount(degree, knots);
  const row = points.length / 3 / count;
  const repeats = (values: Float64Array, i: number, width: number): boolean =>
    values.subarray(i * width, (i + 1) * width).every((value, c) => value === values[(i - 1) * width + c]);
  for (let i = degree + 1; i < count - degree; i++) {
    if (knots[i] < knots[i + degree]) continue;
    demand(
      repeats(points, i, 3 * row) && (row === 1 || !weights || repeats(weights, i, row)),
      `it is broken in two at the knot ${knots[i]}, which is repeated ${degree + 1} times`,
    );
  }
}

function validateNet({ points, weights, radii }: ControlNet, count: number): void {
  demand(count <= LIMITS.controlPoints, `it has ${count} control points, and the limit is ${LIMITS.controlPoints}`);
  demand(points.length === 3 * count, `it has ${points.length / 3} control points where its degree and knots need ${count}`);
  if (weights) {
    demand(weights.length === count, `it has ${weights.length} weights for ${count} control points`);
    const bad = weights.findIndex((weight) => !(weight >= 1 / LIMITS.magnitude && weight <= LIMITS.magnitude));
    demand(bad < 0, `weight ${bad} is ${weights[bad]}, and weights must be positive, from 1/${LIMITS.magnitude} to ${LIMITS.magnitude}`);
  }
  validateNumbers(points, 'a coordinate');
  if (radii) {
    demand(radii.length === points.length, `it has ${radii.length / 3} radii for ${count} control points`);
    validateNumbers(radii, 'a radius');
    demand(
      radii.every((radius) => radius >= 0),
      'a radius is negative',
    );
  }
}

function validateTurn(angles: Range, domain: Range): void {
  validateNumbers([...angles, ...domain], 'an angle or an end of the domain');
  demand(domain[0] < domain[1], 'its domain is empty');
  demand(angles[0] < angles[1] && angles[1] - angles[0] <= 2.001 * Math.PI, 'its angles must rise, by at most a full turn in radians');
  demand(Math.abs(angles[0]) <= 1e6, 'its angles are past 1e6 radians');
}

function validatePolyCurve({ segments, breaks }: PolyCurve, depth: number): void {
  demand(depth < LIMITS.nesting, `polycurves are nested more than ${LIMITS.nesting} deep`);
  demand(segments.length > 0 && breaks.length === segments.length + 1, `it has ${breaks.length} breaks for ${segments.length} segments`);
  validateNumbers(breaks, 'a break');
  segments.forEach(({ curve, range }, i) =>
    within(`segment ${i}`, () => {
      validateFreeform(curve, depth + 1);
      demand(breaks[i] < breaks[i + 1], 'its breaks do not rise');
      const [start, end] = curveDomain(curve);
      demand(
        range[0] !== range[1] && range.every((t) => t >= start && t <= end),
        `its range ${range.join(' to ')} is not a part of its curve's domain`,
      );
    }),
  );
}

/** Throws an `InputError` that names the cause. */
export function validateFreeform(geometry: Freeform, depth = 0): void {
  switch (geometry.type) {
    case 'curve':
      validateKnots(geometry.degree, geometry.knots);
      validateNet(geometry, pointCount(geometry.degree, geometry.knots));
      return validateJoined(geometry.degree, geometry.knots, geometry);
    case 'surface': {
      const { degree, knots } = geometry;
      within('along u', () => validateKnots(degree[0], knots[0]));
      within('along v', () => validateKnots(degree[1], knots[1]));
      const [rows, columns] = surfaceSize(geometry);
      validateNet(geometry, rows * columns);
      validateJoined(degree[0], knots[0], geometry);
      return validateJoined(degree[1], knots[1], transposeSurface(geometry));
    }
    case 'triangle':
      validateDegree(geometry.degree);
      return validateNet(geometry, triangleSize(geometry.degree));
    case 'arc':
      validateNumbers([...geometry.centre, ...geometry.xAxis, ...geometry.yAxis, geometry.radius], 'a coordinate');
      demand(geometry.radius > 0, 'its radius is not positive');
      return validateTurn(geometry.angles, geometry.domain);
    case 'polycurve':
      return validatePolyCurve(geometry, depth);
    case 'revolution':
      validateNumbers(geometry.axis.flat(), 'a coordinate');
      demand(distance(...geometry.axis) >= 1 / LIMITS.magnitude, 'its axis has no length');
      validateTurn(geometry.angles, geometry.domain);
      return within('its profile', () => validateFreeform(geometry.profile, depth));
    case 'sum':
      validateNumbers(geometry.offset, 'a coordinate');
      return geometry.curves.forEach((curve, i) => within(`curve ${i}`, () => validateFreeform(curve, depth)));
  }
}

export function validateMesh({ points, triangles, normals, colors }: Mesh): void {
  validateNumbers(points, 'a coordinate');
  demand(
    triangles.every((index) => 3 * index < points.length),
    'a triangle names a point that is not there',
  );
  demand(
    [normals, colors].every((values) => !values || values.length === points.length),
    'its normals or colours are not one a point',
  );
}

/** Checks the geometry and that every index points at something. It does not check that the faces meet. */
export function validateBrep({ vertices, edges, faces }: Brep): void {
  const refer = (indices: readonly number[], count: number, what: string): void =>
    demand(
      indices.every((index) => Number.isInteger(index) && index >= 0 && index < count),
      `it names ${what} that is not there`,
    );
  vertices.forEach(({ point }, i) => validateNumbers(point, `a coordinate of vertex ${i}`));
  edges.forEach((edge, i) =>
    within(`edge ${i}`, () => {
      validateFreeform(edge.curve);
      refer(edge.vertices, vertices.length, 'a vertex');
    }),
  );
  faces.forEach(({ surface, loops, mesh }, i) =>
    within(`face ${i}`, () => {
      validateFreeform(surface);
      if (mesh) validateMesh(mesh);
      for (const trim of loops.flatMap(({ trims }) => trims)) {
        within('a trim', () => validateFreeform(trim.curve));
        refer(trim.vertices, vertices.length, 'a vertex');
        if (trim.edge !== undefined) refer([trim.edge], edges.length, 'an edge');
      }
    }),
  );
}
