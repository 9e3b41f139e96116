/** The units and the uncertainty of a representation's context. */
import type { Entity } from '../syntax/file.js';

const PREFIXES = new Map(
  Object.entries({
    ATTO: 1e-18,
    FEMTO: 1e-15,
    PICO: 1e-12,
    NANO: 1e-9,
    MICRO: 1e-6,
    MILLI: 1e-3,
    CENTI: 1e-2,
    DECI: 0.1,
    DECA: 10,
    HECTO: 100,
    KILO: 1e3,
    MEGA: 1e6,
    GIGA: 1e9,
    TERA: 1e12,
    PETA: 1e15,
    EXA: 1e18,
  }),
);
const DEGREE = Math.PI / 180;

export interface Uncertainty {
  entity: Entity;
  value: number;
  /** In one of its own unit, which need not be its context's. */
  metres: number;
}

export interface Context {
  /** In one unit of length. Undefined if it states none. */
  metres?: number;
  /** Radians in one unit of angle. */
  angleUnit: number;
  uncertainties: Uncertainty[];
}

/** In metres or radians. A converted unit's name counts for nothing: even a millimetre can be one. */
function sizeOf(unit: Entity): number {
  if (unit.is('SI_UNIT')) return PREFIXES.get(unit.part('SI_UNIT')!.at(-2) as string) ?? 1;
  if (!unit.is('CONVERSION_BASED_UNIT')) throw unit.fault('it is neither an SI unit nor converted from one');
  const factor = unit.asEntity(unit.part('CONVERSION_BASED_UNIT')!.at(-1));
  const size = factor.number(0) * sizeOf(factor.entity(1));
  if (!(size >= 1e-20 && size <= 1e20)) throw factor.fault(`${size} is no size for a unit`);
  return size;
}

export function readContext(context: Entity): Context {
  const listOf = (type: string): Entity[] => {
    const list = context.part(type)?.at(-1);
    return list ? context.asList(list).map((value) => context.asEntity(value)) : [];
  };
  const units = listOf('GLOBAL_UNIT_ASSIGNED_CONTEXT');
  const [metres, radians = 1] = ['LENGTH_UNIT', 'PLANE_ANGLE_UNIT'].map((type) => {
    const [size, other] = new Set(units.filter((unit) => unit.is(type)).map(sizeOf));
    if (other) throw context.fault(`it has two different units of the kind ${type}`);
    return size as number | undefined;
  });
  const uncertainties = listOf('GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT')
    .filter((entity) => entity.optional(1)?.is('LENGTH_UNIT'))
    .map((entity) => ({ entity, value: entity.number(0), metres: sizeOf(entity.entity(1)) }));
  // Writers cut the degree's factor short.
  return { metres, angleUnit: Math.abs(radians / DEGREE - 1) < 1e-5 ? DEGREE : radians, uncertainties };
}
