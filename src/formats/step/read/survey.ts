/** Finds the splines under each item by following references alone, so that no face has to be understood. */
import { InputError } from '../../../errors.js';
import type { Carrier, Sweep } from '../../../geometry/exchange/types.js';
import { memoized } from '../../../memoized.js';
import type { ParameterSpace, StoredSpline } from '../../../model/stored.js';
import { isUnreadable } from '../../exchange/reading.js';
import type { Entity, StepFile } from '../syntax/file.js';
import { isReference, isText, isTyped, type Value } from '../syntax/values.js';
import { FACE } from './bodies.js';
import { GeometryReader, basisCurve } from './geometry.js';
import { SPLINE, readSpline } from './splines.js';

/** Entities that move no further than the splines under them do. An offset, a scaled replica or an unknown kind may. */
const FOLLOWS = new RegExp(
  `^(?:${[
    '(?:GEOMETRIC_|TOPOLOGICAL_)?REPRESENTATION_ITEM|DEFINITIONAL_REPRESENTATION|REPRESENTATION|SOLID_MODEL',
    '(?:MANIFOLD_SOLID|FACETED)_BREP|BREP_WITH_VOIDS|\\w+_BASED_(?:SURFACE|WIREFRAME)_MODEL|GEOMETRIC_(?:CURVE_)?SET',
    '\\w+_SHELL|CONNECTED_\\w+_SET|(?:ADVANCED_|ORIENTED_|SUB)?FACE|FACE_(?:SURFACE|BOUND|OUTER_BOUND)|(?:EDGE_)?LOOP|(?:ORIENTED_)?PATH',
    '(?:ORIENTED_|SEAM_|SUB)?EDGE|EDGE_CURVE|VERTEX(?:_POINT|_LOOP)?|POINT_ON_(?:CURVE|SURFACE)',
    '(?:(?:BOUNDED|SURFACE|BOUNDED_SURFACE|SEAM|INTERSECTION|TRIMMED|COMPOSITE|BOUNDARY|OUTER_BOUNDARY)_)?CURVE|(?:BOUNDED_|DEGENERATE_)?PCURVE',
    '(?:REPARAMETRISED_)?COMPOSITE_CURVE_SEGMENT|COMPOSITE_CURVE_ON_SURFACE|SURFACE_PATCH',
    '(?:(?:BOUNDED|CURVE_BOUNDED|RECTANGULAR_TRIMMED|RECTANGULAR_COMPOSITE|ORIENTED)_)?SURFACE|SURFACE_OF_(?:REVOLUTION|LINEAR_EXTRUSION)',
  ].join('|')})$`,
);

/** Shared entities are walked once for each item above them, up to this many steps an entity on average. */
const MOST_STEPS = 50;

type Role = 'spline' | 'pcurve' | 'swept' | 'face' | 'edge' | 'plain' | 'opaque';
type Draft = { -readonly [Key in keyof StoredSpline]: StoredSpline[Key] };

function roleOf(entity: Entity): Role {
  const isKnown = entity.types.every((type) => FOLLOWS.test(type) || SPLINE.test(type));
  if (entity.is(SPLINE)) return 'spline';
  if (!isKnown) return 'opaque';
  if (entity.is(/PCURVE$/)) return 'pcurve';
  if (entity.is(/^SURFACE_OF_/)) return 'swept';
  return entity.is(FACE) ? 'face' : entity.is('EDGE_CURVE') ? 'edge' : 'plain';
}

export interface Contents {
  splines: StoredSpline[];
  faces: number;
  edges: number;
}

export class Survey {
  /** By the index of their entities. */
  readonly splines = new Map<number, Draft>();
  readonly geometry = memoized((angleUnit: number) => new GeometryReader(({ index }) => this.spline(index).geometry, angleUnit));
  private readonly roles = new Map<readonly string[], Role>();
  /** The last walk that met each entity, and a bit for each kind of mark that has been put on the splines below it. */
  private readonly visits: Uint32Array;
  private readonly marks: Uint8Array;
  private walks = 0;
  private steps = 0;

  constructor(private readonly file: StepFile) {
    this.visits = new Uint32Array(file.size);
    this.marks = new Uint8Array(file.size);
  }

  wasMet(index: number): boolean {
    return this.visits[index] > 0;
  }

  /** Whether something that could move further than it does is built on it. */
  isFixed(index: number): boolean {
    return !!(this.marks[index] & 2);
  }

  contents(items: readonly Entity[], angleUnit: number): Contents {
    const contents: Contents = { splines: [], faces: 0, edges: 0 };
    const [walk, { firstReference }] = [++this.walks, this.file.scan];
    const enter = (index: number): boolean => {
      this.step();
      if (this.visits[index] === walk) return false;
      this.visits[index] = walk;
      if (firstReference[index] === firstReference[index + 1] && this.role(index) !== 'spline') return false;
      const role = this.role(index);
      if (role === 'spline') contents.splines.push(this.spline(index));
      else if (role === 'face') contents.faces++;
      else if (role === 'edge') contents.edges++;
      else if (role === 'swept') this.markProfiles(index, angleUnit);
      else if (role === 'pcurve') this.markPcurve(this.file.at(index), angleUnit);
      else if (role === 'opaque') this.fixSplinesUnder(index);
      return role !== 'spline';
    };
    for (const { index } of items) this.file.walk(index, enter);
    return contents;
  }

  /** The indices of the splines under these entities. */
  splinesUnder(roots: readonly number[]): Set<number> {
    const [seen, found] = [new Set<number>(), new Set<number>()];
    const enter = (index: number): boolean => {
      this.step();
      if (this.role(index) === 'spline') found.add(index);
      return !found.has(index) && seen.size < seen.add(index).size;
    };
    for (const root of roots) this.file.walk(root, enter);
    return found;
  }

  /** References are written as the order in which their entities are first met. It does not enter those that `isOutside`. */
  *outline(items: readonly Entity[], isOutside?: (entity: Entity) => boolean): Iterable<[string, string]> {
    const order = new Map(items.map(({ id }, i) => [id, i]));
    const spell = (value: Value): string => {
      if (Array.isArray(value)) return `(${value.map(spell).join()})`;
      if (isTyped(value)) return value.type + spell(value.values);
      if (isReference(value)) return `#${order.get(value.id) ?? order.set(value.id, order.size).size - 1}`;
      return isText(value) || value === null ? '' : String(value);
    };
    const describe = (entity: Entity): string => {
      try {
        return spell(entity.parts);
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        // It must then be the same to the letter.
        this.file.walk(entity.index, (index) => index === entity.index || !spell({ id: this.file.scan.ids[index] }));
        return this.file.textOf(entity.index);
      }
    };
    for (const id of order.keys()) {
      const entity = this.file.find(id)!;
      yield [`${entity.label} (${entity.type})`, this.role(entity.index) === 'spline' || isOutside?.(entity) ? '' : describe(entity)];
    }
  }

  private step(): void {
    if (++this.steps > MOST_STEPS * this.file.scan.references.length + 1e6) {
      throw new InputError(`its items share their entities more than ${MOST_STEPS} times over, which is the limit`);
    }
  }

  private role(index: number): Role {
    const kind = this.file.scan.kinds[index];
    return this.roles.get(kind) ?? this.roles.set(kind, roleOf(this.file.at(index))).get(kind)!;
  }

  private spline(index: number): Draft {
    if (!this.splines.has(index)) {
      const entity = this.file.at(index);
      const other = entity.types.find((type) => !FOLLOWS.test(type) && !SPLINE.test(type));
      this.splines.set(index, { id: entity.label, geometry: readSpline(entity), ...(other && { fixed: `it is also a ${other}` }) });
    }
    return this.splines.get(index)!;
  }

  fixSplinesUnder(index: number): void {
    this.markOnce(index, 2, (spline) => {
      const { label, type } = this.file.at(index);
      spline.fixed = `${label} (${type}) is built on it, and could move further than it does`;
    });
  }

  private markOnce(root: number, bit: number, mark: (spline: Draft) => unknown): void {
    this.file.walk(root, (index) => {
      if (this.marks[index] & bit) return false;
      this.marks[index] |= bit;
      if (this.role(index) !== 'spline') return true;
      mark(this.spline(index));
      return false;
    });
  }

  private markProfiles(surface: number, angleUnit: number): void {
    if (this.marks[surface] & 1) return;
    this.marks[surface] |= 1;
    let sweep: Sweep | undefined;
    try {
      sweep = this.geometry(angleUnit).carrier(this.file.at(surface)) as Sweep;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
    }
    for (const index of this.splinesUnder([surface])) ((this.spline(index).sweeps ??= []) as (Sweep | undefined)[]).push(sweep);
  }

  private markPcurve(pcurve: Entity, angleUnit: number): void {
    for (const index of this.splinesUnder([pcurve.entity(2).index])) {
      const [spline, on] = [this.spline(index), this.parameterSpace(pcurve.entity(1), angleUnit)];
      if (!on) spline.fixed = `it lies on ${pcurve.entity(1).label}, where its move cannot be bounded in space`;
      else if (spline.on && spline.on.carrier !== on.carrier) spline.fixed = 'it lies on more than one surface';
      else spline.on = on;
    }
  }

  private readonly spaces = new Map<number, ParameterSpace | undefined>();

  private parameterSpace(surface: Entity, angleUnit: number): ParameterSpace | undefined {
    // A trim may shift the parameters, and these surfaces are ever faster along v.
    const widens = (carrier: Carrier): boolean =>
      carrier.type === 'cone' ? !!carrier.slope : carrier.type === 'revolved' && carrier.profile.type === 'line';
    if (surface.is('RECTANGULAR_TRIMMED_SURFACE')) {
      const whole = this.parameterSpace(surface.entity(1), angleUnit);
      return whole && widens(whole.carrier) ? undefined : whole;
    }
    if (this.spaces.has(surface.index)) return this.spaces.get(surface.index);
    let space: ParameterSpace | undefined;
    try {
      const geometry = this.geometry(angleUnit);
      const shaping = this.role(surface.index) === 'swept' ? basisCurve(surface.entity(1)).basis : surface;
      let carrier: Carrier = geometry.carrier(surface);
      if ('profile' in carrier) carrier = { ...carrier, profile: geometry.path(shaping) };
      const isShifted = carrier.type === 'revolved' && widens(carrier) && !surface.entity(1).is('LINE');
      // A composite curve's parameter is not read as the file has it.
      if (!shaping.is('COMPOSITE_CURVE') && !isShifted) {
        space = { carrier, angleUnit, ...(shaping.is(SPLINE) && { spline: shaping.label }) };
      }
    } catch (error) {
      if (!isUnreadable(error)) throw error;
    }
    return this.spaces.set(surface.index, space).get(surface.index);
  }
}
