/** What the readers of exchange files have in common. */
import { boxCorners, looseBox } from '../../geometry/box.js';
import type { Curve } from '../../geometry/types.js';
import { norm } from '../../geometry/vector.js';
import { constructionError } from '../../proof/converted.js';
import { InputError } from '../../errors.js';
import { trimBody } from '../../geometry/exchange/trim-body.js';
import type { Body } from '../../geometry/exchange/types.js';
import { describeObject, type Geometry, type ModelObject } from '../../model/model.js';
import type { Stored } from '../../model/stored.js';
import { metresPer, type Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';

const [FACES_TOLD, OBJECTS_TOLD] = [3, 5];

/** In metres. Many writers state far less than the gaps that their files have. */
const LEAST_TOLERANCE = 1e-6;

/** A sound entity that tolband cannot turn into a shape. The message says why, as a clause. */
export class Unsupported extends Error {}

/** A face or a curve that cannot be read costs only itself. */
export const isUnreadable = (error: unknown): error is Error => error instanceof Unsupported || error instanceof InputError;

/** Undefined for what cannot be read. */
export function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isUnreadable(error)) return undefined;
    throw error;
  }
}

export interface Shape {
  geometry: Geometry;
  /** What of it is missing or untrimmed. */
  fault?: string;
}

export interface ReadBody {
  body: Body;
  /** The entity of each face. */
  labels: string[];
  /** A clause for each face that is left out. */
  missing: string[];
}

export function trimmedShape({ body, labels, missing }: ReadBody): Shape {
  const { brep, faults } = trimBody(body);
  const all = [
    ...missing,
    ...faults.map(({ face, reason, isKept }) => `the face ${labels[face]} is ${isKept ? 'read untrimmed' : 'left out'}, as ${reason}`),
  ];
  const more = all.length > FACES_TOLD ? [`and ${all.length - FACES_TOLD} more faces are not read whole`] : [];
  const fault = [...all.slice(0, FACES_TOLD), ...more].join('; ');
  if (!brep.faces.length) throw new Unsupported(fault || 'it has no faces');
  return { geometry: brep, ...(fault && { fault }) };
}

export function faultNotes(objects: readonly ModelObject[], stored: ReadonlyMap<string, Stored>): string[] {
  const faults = objects.flatMap((object) => {
    const fault = stored.get(object.id)?.fault;
    return fault ? `As a shape, ${describeObject(object)} is not read whole: ${fault}.` : [];
  });
  const more = faults.length > OBJECTS_TOLD ? [`${faults.length - OBJECTS_TOLD} more objects are not read whole.`] : [];
  return [...faults.slice(0, OBJECTS_TOLD), ...more];
}

/** A model's tolerance from what its file states under the name `what`. */
export function statedTolerance(stated: number, units: Units, what: string): { tolerance: number; toleranceNote: string } {
  const floor = Number((LEAST_TOLERANCE / metresPer(units)!).toPrecision(12));
  const [own, least] = [stated, floor].map((length) => formatLength(length, units));
  const source =
    stated >= floor ? `the file's stated ${what}, ${own}` : `the floor of ${least}, as the file's stated ${what} is only ${own}`;
  return { tolerance: Math.max(stated, floor), toleranceNote: `The tolerance is a quarter of ${source}.` };
}

/** How far computing a curve from a file's centres, directions and angles may have moved it. */
export const curveRounding = (curve: Curve): number => constructionError(Math.max(...boxCorners(looseBox(curve)).map(norm)));

/** The record of an object that is a curve. One that is a stored spline itself was not computed. */
export function storedCurve(stored: Stored, curve: Curve, isLoose: boolean): Stored {
  return { ...stored, isLoose, rounding: stored.splines[0]?.geometry === curve ? 0 : curveRounding(curve) };
}
