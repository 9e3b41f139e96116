/** Finds the splines under each item by following pointers alone, so that no face has to be trimmed. */
import { curveDomain } from '../../../geometry/domain.js';
import type { Sweep } from '../../../geometry/exchange/types.js';
import { roundUp } from '../../../geometry/rounding.js';
import { distortionBound, stretchBound } from '../../../geometry/stretch.js';
import { IDENTITY } from '../../../geometry/transform.js';
import type { Curve } from '../../../geometry/types.js';
import { LIMITS } from '../../../limits.js';
import { memoized } from '../../../memoized.js';
import type { Outline, ParameterSpace, Stored, StoredSpline } from '../../../model/stored.js';
import { orNothing } from '../../exchange/reading.js';
import { numberIn, textIn } from '../syntax/fields.js';
import type { Entity, IgesFile } from '../syntax/file.js';
import { CurveReader } from './curves.js';
import { linksOf } from './links.js';
import { matricesOf, placementOf, transformsOf } from './matrices.js';
import { unreadPlacers } from './placers.js';
import { isSpline, readSpline } from './splines.js';
import { readSupport } from './surfaces.js';
import { faceOf, loopOf, verticesOf } from './topology.js';

/** Shared entities are walked once for each use, up to this many steps an entity on average. */
const MOST_STEPS = 50;

type Draft = { -readonly [Key in keyof StoredSpline]: StoredSpline[Key] };
type Placing = NonNullable<StoredSpline['placing']>;

/** What the entities above a spline make of it. */
interface Context {
  depth: number;
  placing?: Placing;
  /** Of the face whose border it is in. */
  surface?: Entity;
  /** The surface in whose parameters it lies. */
  on?: Entity;
  /** The surface that is swept from it, and whether a matrix stands between the two. */
  sweep?: { entity: Entity; isPlaced: boolean };
  fixed?: string;
}

/** Never below 1, so that a matrix which applies to only some uses does no harm. */
function placedBy(entity: Entity, placing: Placing | undefined): Placing | undefined {
  return transformsOf(entity).reduce<Placing | undefined>(
    (outer, transform) => ({
      stretch: roundUp((outer?.stretch ?? 1) * Math.max(1, stretchBound(transform))),
      distortion: roundUp((outer?.distortion ?? 1) * distortionBound(transform)),
    }),
    placing,
  );
}

const spelled = (fields: readonly string[]): string => fields.map((field) => (textIn(field) ? '' : numberIn(field))).join();

export class Survey {
  readonly read = memoized(readSpline);
  readonly curves = new CurveReader(this.read);
  /** Those that have been met. */
  readonly splines = new Map<Entity, Draft>();
  private readonly spaces = memoized((surface: Entity) => orNothing(() => this.parameterSpace(surface)));
  private readonly sweeps = memoized((surface: Entity) => orNothing(() => this.sweepOf(surface)));
  private steps = 0;
  readonly placers: Map<Entity, Entity>;

  constructor(private readonly file: IgesFile) {
    this.placers = unreadPlacers(file);
  }

  contents(
    items: readonly Entity[],
    fixed?: (item: Entity) => string | undefined,
  ): Pick<Stored, 'splines' | 'faces' | 'edges' | 'outline'> {
    const met = new Set<Entity>();
    for (const item of items) this.walk(item, { depth: 0, fixed: fixed?.(item) }, met);
    const ofType = (...types: number[]): Entity[] => [...met].filter(({ type }) => types.includes(type));
    const listed = ofType(508).flatMap((loop) => loopOf(loop).flatMap(({ edge }) => (edge ? `${edge.list.id} ${edge.at}` : [])));
    const inSpace = ofType(142).flatMap((border) => border.optional(3) ?? border.optional(2) ?? []);
    const runs = [...ofType(141).map((border) => border.number(3)), ...inSpace.map((curve) => (curve.type === 102 ? curve.number(0) : 1))];
    return {
      splines: ofType(126, 128).map((entity) => this.splines.get(entity)!),
      faces: ofType(143, 144, 510).length,
      edges: runs.reduce((a, b) => a + b, new Set(listed).size),
      outline: () => this.outline(met),
    };
  }

  /** A patch keeps every entity's number, so pointers are compared as they stand. */
  *outline(entities: Iterable<Entity>): Outline {
    for (const entity of entities) {
      const { type, form } = entity;
      const spline = isSpline(entity) && this.read(entity);
      const listed = type === 508 ? loopOf(entity).flatMap(({ edge }) => (edge ? [edge, ...verticesOf(edge)] : [])) : [];
      const parts = [
        spline ? [spline.stated] : [form, spelled(entity.fields)],
        [entity, ...new Set(listed.map(({ list }) => list))].flatMap(matricesOf).map((matrix) => spelled(matrix.fields.slice(0, 12))),
        listed.map(({ list, at }) => spelled(list.fields.slice(at, at + (list.type === 502 ? 3 : 5)))),
      ];
      yield [`${entity.label} (type ${type})`, `${type};${parts.join(';')}`];
    }
  }

  private walk(entity: Entity, above: Context, met: Set<Entity>): void {
    if (above.depth > LIMITS.nesting) throw entity.fault(`it is a part of itself, or is nested more than ${LIMITS.nesting} deep`);
    if (++this.steps > MOST_STEPS * this.file.entities.length + 1e6) {
      throw entity.fault(`entities are shared more than ${MOST_STEPS} times over, which is the limit`);
    }
    met.add(entity);
    const context = { ...above, depth: above.depth + 1, placing: placedBy(entity, above.placing) };
    const placer = this.placers.get(entity);
    if (placer) context.fixed ??= `${placer.label} (type ${placer.type}) places it in a way that is not read, and may enlarge it`;
    if (context.placing !== above.placing) {
      if (above.on) context.fixed ??= "a matrix places it among its surface's parameters";
      if (above.sweep) context.sweep = { ...above.sweep, isPlaced: true };
    }
    if (isSpline(entity)) return this.mark(entity, context);
    const { label, type } = entity;
    for (const { entity: part, role } of linksOf(entity) ?? []) {
      const own: Context = { ...context, surface: undefined };
      if (role === 'border') own.surface = faceOf(entity).surface;
      else if (role === 'profile') own.sweep = { entity, isPlaced: false };
      else if (role === 'opaque') own.fixed = `${label} (type ${type}) is built on it, and could move further than it does`;
      else if (role === 'pcurve') {
        const named = type === 508 ? undefined : entity.optional(type === 141 ? 2 : 1);
        own.on = above.surface ?? named;
        if (!own.on || (named && named !== own.on)) own.fixed = 'it does not lie on just one surface';
        else own.placing = placedBy(own.on, own.placing);
      }
      this.walk(part, own, met);
    }
  }

  private mark(entity: Entity, { placing, on, sweep, fixed }: Context): void {
    const { geometry, part } = this.read(entity);
    const earlier = this.splines.get(entity);
    const spline: Draft = earlier ?? { id: entity.label, geometry };
    this.splines.set(entity, spline);
    if (fixed) spline.fixed = fixed;
    if (placing) {
      const { stretch, distortion } = spline.placing ?? placing;
      spline.placing = { stretch: Math.max(stretch, placing.stretch), distortion: Math.max(distortion, placing.distortion) };
    }
    if (sweep) {
      const own = sweep.isPlaced ? undefined : this.sweeps(sweep.entity);
      if (!spline.sweeps?.includes(own)) spline.sweeps = [...(spline.sweeps ?? []), own];
      // A tabulated cylinder runs from its curve's start to a point.
      if (sweep.entity.type === 122) spline.keepsStart = true;
      const startsAtPoint = geometry.type === 'curve' && !part && geometry.knots[0] === geometry.knots[geometry.degree];
      if (spline.keepsStart && !startsAtPoint) spline.fixed = `the direction of ${sweep.entity.label} depends on where it starts`;
    }
    const space = on && this.spaces(on);
    if (on && !space) spline.fixed ??= `it lies on ${on.label}, where its move cannot be bounded in space`;
    else if (earlier && earlier.on !== space) spline.fixed ??= 'it has more than one use, and one is on a surface';
    if (space) spline.on ??= space;
  }

  /** In the surface's own coordinates. */
  private sweepOf(surface: Entity): Sweep | undefined {
    return surface.type === 118 ? undefined : (readSupport(surface, this.curves, IDENTITY).carrier as Sweep);
  }

  private parameterSpace(surface: Entity): ParameterSpace | undefined {
    const { type } = surface;
    if (type === 128) return { carrier: this.read(surface).geometry as ParameterSpace['carrier'], angleUnit: 1, spline: surface.label };
    // The standard gives a 108 no parameters.
    if (type === 108 || type === 118) return undefined;
    const { carrier } = readSupport(surface, this.curves, IDENTITY);
    // The surfaces of solids count in degrees, but some writers take radians, which are the greater unit.
    if (!('profile' in carrier)) return { carrier, angleUnit: 1 };
    const [shaping, profile] = [surface.entity(type === 120 ? 1 : 0), carrier.profile as Curve];
    const [start, end] = curveDomain(profile);
    const order = type === 120 ? { swapped: true } : { uRate: roundUp(end - start) };
    if (shaping.type === 126) {
      if (placementOf(shaping) !== IDENTITY) return undefined;
      return { carrier: { ...carrier, profile: this.read(shaping).geometry as Curve }, angleUnit: 1, spline: shaping.label, ...order };
    }
    return [100, 110, 112].includes(shaping.type) ? { carrier, angleUnit: 1, ...order } : undefined;
  }
}
