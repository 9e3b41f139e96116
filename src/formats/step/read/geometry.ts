/** Curves and surfaces, with the parameters that ISO 10303-42 gives them, and angles in radians. */
import { curveDomain } from '../../../geometry/domain.js';
import { isBounded, pathBetween } from '../../../geometry/exchange/paths.js';
import type { Carrier, Path } from '../../../geometry/exchange/types.js';
import { piecewiseKnots } from '../../../geometry/spline/bspline.js';
import type { Curve, NurbsCurve, NurbsSurface, Point, Range, Segment } from '../../../geometry/types.js';
import { validateFreeform } from '../../../geometry/validate.js';
import { norm } from '../../../geometry/vector.js';
import { LIMITS } from '../../../limits.js';
import { Unsupported } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { isReference } from '../syntax/values.js';
import { readDirection, readFrame, readPoint, readVector } from './placements.js';
import { SPLINE, readCoordinates } from './splines.js';

const ON_SURFACES = /^(?:SURFACE|SEAM|INTERSECTION|BOUNDED_SURFACE)_CURVE$/;
const MOST_SEGMENTS = 1_000_000;

export const unsupported = (entity: Entity): Unsupported =>
  new Unsupported(`${entity.label} is of the type ${entity.type}, which is not read`);

function positive(entity: Entity, field: number): number {
  const value = entity.number(field);
  if (!(value > 0)) throw entity.fault(`a radius or a length is ${value}`);
  return value;
}

/** The curve under any trims and lists of pcurves, and whether the whole runs against it. */
export function basisCurve(entity: Entity): { basis: Entity; reversed: boolean } {
  if (!entity.is(ON_SURFACES) && !entity.is('TRIMMED_CURVE')) return { basis: entity, reversed: false };
  const { basis, reversed } = basisCurve(entity.entity(1));
  return { basis, reversed: entity.is('TRIMMED_CURVE') && !entity.flag(4) ? !reversed : reversed };
}

/** Reads each entity once, so that what shares an entity shares an object. */
export class GeometryReader {
  private readonly paths = new Map<number, Path>();
  private readonly carriers = new Map<number, Carrier>();
  /** A curve's segments at every depth, and that depth. Shared segments can multiply a short file many times over. */
  private readonly extents = new Map<Path, [segments: number, depth: number]>();

  constructor(
    private readonly spline: (entity: Entity) => NurbsCurve | NurbsSurface,
    readonly angleUnit: number,
  ) {}

  path(entity: Entity): Path {
    if (!this.paths.has(entity.index)) this.paths.set(entity.index, this.readPath(entity));
    return this.paths.get(entity.index)!;
  }

  /** A whole ellipse has ends, and a line has none. */
  curve(entity: Entity): Curve {
    const path = this.path(entity);
    if (isBounded(path)) return path;
    if (path.type !== 'ellipse') throw new Unsupported(`${entity.label} has no end`);
    return pathBetween(path, 0, 0, false)!;
  }

  carrier(entity: Entity): Carrier {
    if (!this.carriers.has(entity.index)) this.carriers.set(entity.index, this.readCarrier(entity));
    return this.carriers.get(entity.index)!;
  }

  private readPath(entity: Entity): Path {
    if (entity.is(SPLINE) && entity.is(/_CURVE/)) return this.spline(entity) as NurbsCurve;
    if (entity.is(ON_SURFACES)) return this.path(entity.entity(1));
    if (entity.is('EDGE_CURVE')) return this.looseEdge(entity);
    if (entity.is('TRIMMED_CURVE')) return this.counted(entity, this.trimmed(entity));
    if (entity.is(/^(?:COMPOSITE|(?:OUTER_)?BOUNDARY)_CURVE$/)) return this.counted(entity, this.composite(entity));
    switch (entity.type) {
      case 'LINE': {
        const direction = readVector(entity.entity(2, 'VECTOR'));
        if (!norm(direction)) throw entity.fault('its vector has no length');
        return { type: 'line', origin: readPoint(entity, 1), direction };
      }
      case 'CIRCLE':
        return { type: 'ellipse', ...readFrame(entity, 1), a: positive(entity, 2), b: entity.number(2) };
      case 'ELLIPSE':
      case 'HYPERBOLA':
        return {
          type: entity.is('ELLIPSE') ? 'ellipse' : 'hyperbola',
          ...readFrame(entity, 1),
          a: positive(entity, 2),
          b: positive(entity, 3),
        };
      case 'PARABOLA':
        return { type: 'parabola', ...readFrame(entity, 1), a: entity.number(2), b: 2 * entity.number(2) };
      case 'POLYLINE': {
        const points = entity.entities(1, 'CARTESIAN_POINT').map(readCoordinates);
        if (points.length < 2) throw entity.fault('it has fewer than two points');
        return { type: 'curve', degree: 1, knots: piecewiseKnots(1, [...points.keys()]), points: Float64Array.from(points.flat()) };
      }
    }
    throw unsupported(entity);
  }

  private looseEdge(edge: Entity): Curve {
    const [from, to] = [1, 2].map((field) => readPoint(edge.entity(field, 'VERTEX_POINT'), 1));
    const { basis, reversed } = basisCurve(edge.entity(3));
    const curve = pathBetween(this.path(basis), from, to, reversed === edge.flag(4));
    if (!curve) throw new Unsupported(`${edge.label} has no length`);
    return curve;
  }

  private counted(entity: Entity, curve: Curve): Curve {
    if (curve.type !== 'polycurve' || this.extents.has(curve)) return curve;
    const inner = curve.segments.map((segment) => this.extents.get(segment.curve) ?? [1, 0]);
    const [segments, depth] = inner.reduce(([sum, most], [count, own]) => [sum + count, Math.max(most, own + 1)], [0, 0]);
    if (depth >= LIMITS.nesting) throw entity.fault(`curves are nested more than ${LIMITS.nesting} deep`);
    if (segments > MOST_SEGMENTS) throw entity.fault(`it has more than ${MOST_SEGMENTS} segments`);
    this.extents.set(curve, [segments, depth]);
    return curve;
  }

  /** A point is believed before a parameter, whose unit of angle writers get wrong, unless the file prefers the parameter. */
  trimmed(entity: Entity, byParameters = false): Curve {
    const path = this.path(entity.entity(1));
    const [from, to] = [2, 3].map((field): number | Point => {
      const choices = entity.asList(entity.fields[field]);
      const [point, parameter] = [choices.find(isReference), choices.find((choice) => !isReference(choice))];
      const isPlain = !entity.entity(1).is(/^(?:TRIMMED|COMPOSITE)_CURVE$/);
      if (point && !byParameters && (parameter === undefined || entity.fields[5] !== 'PARAMETER' || path.type === 'ellipse' || !isPlain)) {
        return readCoordinates(entity.asEntity(point, 'CARTESIAN_POINT'));
      }
      if (!isPlain) throw new Unsupported(`${entity.label} trims a trimmed or composite curve by parameters`);
      return entity.asNumber(parameter) * (path.type === 'ellipse' ? this.angleUnit : 1);
    });
    const curve = pathBetween(path, from, to, !entity.flag(4));
    if (!curve) throw new Unsupported(`${entity.label} has no length`);
    if (curve.type !== 'polycurve') entity.within(() => validateFreeform(curve));
    return curve;
  }

  private composite(entity: Entity): Curve {
    const segments = entity.entities(1, /COMPOSITE_CURVE_SEGMENT$/).map((segment): Segment => {
      const curve = this.curve(segment.entity(2));
      return { curve, range: segment.flag(1) ? curveDomain(curve) : (curveDomain(curve).toReversed() as Range) };
    });
    if (!segments.length) throw entity.fault('it has no segments');
    return { type: 'polycurve', segments, breaks: Float64Array.from({ length: segments.length + 1 }, (_, i) => i) };
  }

  private readCarrier(entity: Entity): Carrier {
    if (entity.is(SPLINE) && entity.is(/_SURFACE/)) return this.spline(entity) as NurbsSurface;
    switch (entity.type) {
      case 'PLANE':
        return { type: 'plane', ...readFrame(entity, 1) };
      case 'CYLINDRICAL_SURFACE':
        return { type: 'cone', ...readFrame(entity, 1), radius: positive(entity, 2), slope: 0 };
      case 'CONICAL_SURFACE':
        return { type: 'cone', ...readFrame(entity, 1), radius: entity.number(2), slope: Math.tan(entity.number(3) * this.angleUnit) };
      case 'SPHERICAL_SURFACE':
        return { type: 'torus', ...readFrame(entity, 1), major: 0, minor: positive(entity, 2) };
      case 'TOROIDAL_SURFACE':
      case 'DEGENERATE_TOROIDAL_SURFACE': {
        // The inner part of a torus that passes through itself is the outer part of one with the opposite major radius.
        const side = entity.fields[4] === 'F' ? -1 : 1;
        return { type: 'torus', ...readFrame(entity, 1), major: side * entity.number(2), minor: positive(entity, 3) };
      }
      case 'SURFACE_OF_REVOLUTION': {
        const axis = entity.entity(2, 'AXIS1_PLACEMENT');
        return {
          type: 'revolved',
          profile: this.path(entity.entity(1)),
          origin: readPoint(axis, 1),
          axis: readDirection(axis, 2) ?? [0, 0, 1],
        };
      }
      case 'SURFACE_OF_LINEAR_EXTRUSION':
        return { type: 'extruded', profile: this.path(entity.entity(1)), direction: readVector(entity.entity(2, 'VECTOR')) };
      case 'RECTANGULAR_TRIMMED_SURFACE':
        // A face's edges bound it anyway.
        if (entity.flag(6) === entity.flag(7)) return this.carrier(entity.entity(1));
    }
    throw unsupported(entity);
  }
}
