/** Curves and surfaces as entities: analytic where they can be, and otherwise B-splines. */
import { isClosedChain, linksOf, piecesOf } from '../../../geometry/chain.js';
import { endsCutOut } from '../../../geometry/exchange/paths.js';
import { analyticCarrier, analyticPath, asArc, facingOf } from '../../../geometry/exchange/analytic.js';
import { isClosed, plainCurve, plainSurface } from '../../../geometry/exchange/splines.js';
import type { Cone, Conic, Frame, Line, Plane, Revolved, Torus } from '../../../geometry/exchange/types.js';
import { evenScale } from '../../../geometry/transform.js';
import { transformCurve, transformSurface } from '../../../geometry/transform-shape.js';
import type { Curve, NurbsSurface, Point, Surface, Transform } from '../../../geometry/types.js';
import { addScaled, cross, norm, normalize } from '../../../geometry/vector.js';
import { surfaceSize, transposeSurface } from '../../../geometry/spline/net.js';
import { rationalisedCurve, rationalisedSurface } from '../../../proof/rationalised.js';
import { encodeReal } from '../syntax/text.js';
import { list, logical, splineText, type Entities, type Ref } from './entities.js';

const NEAR_ANGLE = 1e-10;

export function writeFrame({ origin, xAxis, yAxis }: Frame, entities: Entities): Ref {
  return entities.add(
    'AXIS2_PLACEMENT_3D',
    "''",
    entities.point(origin),
    entities.direction(cross(xAxis, yAxis)),
    entities.direction(xAxis),
  );
}

/** Writes what is in one product, after the transform that a scaled or mirrored instance applies to it. */
export class GeometryWriter {
  constructor(
    private readonly entities: Entities,
    private readonly applied?: Transform,
    /** Radians in the context's unit of angle. */
    private readonly angleUnit = 1,
  ) {}

  /** A curve that an edge's vertices will bound. They have been placed already. */
  edgeCurve(source: Curve, ends: readonly Point[]): Ref {
    const curve = this.placed(source);
    const path = analyticPath(curve);
    return path && endsCutOut(curve, path, ends, false) ? this.path(path) : this.spline(curve, "''");
  }

  looseCurve(source: Curve, name: string): Ref {
    const curve = this.placed(source);
    const pieces = piecesOf(curve);
    if (!pieces) return this.piece(curve, name);
    const isOpen = !isClosedChain(linksOf(curve)!);
    const segments = pieces.map((piece, i) => {
      const transition = isOpen && i === pieces.length - 1 ? '.DISCONTINUOUS.' : '.CONTINUOUS.';
      return this.entities.add('COMPOSITE_CURVE_SEGMENT', transition, '.T.', this.piece(piece, "''"));
    });
    return this.entities.add('COMPOSITE_CURVE', name, list(segments), '.U.');
  }

  private piece(curve: Curve, name: string): Ref {
    const [path, arc] = [analyticPath(curve), asArc(curve)];
    const sweep = arc ? arc.angles[1] - arc.angles[0] : 1;
    // Readers take two trims that nearly meet for a whole circle.
    if (!path || sweep < NEAR_ANGLE) return this.spline(curve, name);
    const end = path.type === 'line' ? norm(path.direction) : sweep > 2 * Math.PI - NEAR_ANGLE ? 2 * Math.PI : sweep;
    const pointOf = (t: number): Point =>
      path.type === 'line'
        ? addScaled(path.origin, path.direction, t / end)
        : addScaled(addScaled(path.origin, path.xAxis, path.a * Math.cos(t)), path.yAxis, path.a * Math.sin(t));
    const unit = path.type === 'line' ? 1 : this.angleUnit;
    const trims = [0, end].map((t) => `(${this.entities.point(pointOf(t))},PARAMETER_VALUE(${encodeReal(t / unit)}))`);
    return this.entities.add('TRIMMED_CURVE', name, this.path(path), ...trims, '.T.', '.PARAMETER.');
  }

  /** `facing` is 1 if the entity has the surface's Sᵤ × Sᵥ, and −1 if the opposite. */
  surface(source: Surface): { ref: Ref; facing: number } {
    const { applied, entities } = this;
    const asSpline = (surface: Surface): NurbsSurface => plainSurface(rationalisedSurface(surface, plainCurve).net);
    const keepsKind = !applied || source.type !== 'revolution' || evenScale(applied);
    const surface = applied ? transformSurface(applied, keepsKind ? source : asSpline(source)) : source;
    const carrier = analyticCarrier(surface);
    if (carrier) return { ref: this.carrier(carrier), facing: facingOf(surface, carrier) };
    const net = asSpline(surface);
    const flags = [...[net, transposeSurface(net)].map((along) => logical(isClosed(along, surfaceSize(along)[1]))), '.F.'];
    return { ref: entities.addText(splineText(net, { name: "''", flags, dimension: 3 }, entities)), facing: 1 };
  }

  private placed(curve: Curve): Curve {
    return this.applied ? transformCurve(this.applied, curve) : curve;
  }

  private spline(curve: Curve, name: string): Ref {
    const net = plainCurve(rationalisedCurve(curve).curve);
    return this.entities.addText(splineText(net, { name, flags: [logical(isClosed(net, 1)), '.F.'], dimension: 3 }, this.entities));
  }

  private path(path: Line | Conic): Ref {
    const { entities } = this;
    if (path.type !== 'line') return entities.add('CIRCLE', "''", writeFrame(path, entities), encodeReal(path.a));
    return entities.add(
      'LINE',
      "''",
      entities.point(path.origin),
      entities.add('VECTOR', "''", entities.direction(normalize(path.direction)), '1.'),
    );
  }

  private carrier(carrier: Plane | Cone | Torus | Revolved): Ref {
    const { entities } = this;
    if (carrier.type === 'revolved') {
      // A face's profile may not be a trimmed curve, and a whole line or circle would sweep a second sheet through the axis.
      const axis = entities.add('AXIS1_PLACEMENT', "''", entities.point(carrier.origin), entities.direction(carrier.axis));
      return entities.add('SURFACE_OF_REVOLUTION', "''", this.spline(carrier.profile as Curve, "''"), axis);
    }
    const add = (type: string, ...sizes: number[]): Ref =>
      entities.add(type, "''", writeFrame(carrier, entities), ...sizes.map(encodeReal));
    if (carrier.type === 'plane') return add('PLANE');
    if (carrier.type === 'torus') {
      return carrier.major ? add('TOROIDAL_SURFACE', carrier.major, carrier.minor) : add('SPHERICAL_SURFACE', carrier.minor);
    }
    return carrier.slope ? add('CONICAL_SURFACE', carrier.radius, Math.atan(carrier.slope)) : add('CYLINDRICAL_SURFACE', carrier.radius);
  }
}
