/** The model JSON. */
import { InputError, within } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { describeObject, type Model, type ModelObject, type Origin } from '../../model/model.js';
import { findUnits } from '../../model/units.js';
import type { Format } from '../format.js';
import { findSchemaFault, formatFault } from '../../schemas.js';
import { isRecord, parseJson } from '../text.js';
import { geometryFromJson, geometryToJson, type GeometryJson } from '../../model/geometry-json.js';

const VERSION = 1;
const ATTRIBUTES = ['name', 'layer', 'color', 'opacity', 'hidden', 'block', 'userText'] as const;

export type ObjectJson = Omit<ModelObject, 'geometry' | 'extra'> & GeometryJson;

export interface ModelJson extends Pick<Model, 'units' | 'tolerance' | 'angleTolerance' | 'layers' | 'blocks' | 'userText'> {
  format: 'tolband';
  version: number;
  objects: ObjectJson[];
}

interface JsonOrigin extends Origin {
  /** Top-level fields that tolband does not know. */
  readonly extra: Record<string, unknown>;
}

/** The validator and `JSON.stringify` recurse. A polycurve takes three levels. */
export function refuseDeepNesting(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > 4 * LIMITS.nesting) throw new InputError(`it is nested more than ${4 * LIMITS.nesting} levels deep`);
  for (const inner of Array.isArray(value) ? value : Object.values(value)) refuseDeepNesting(inner, depth + 1);
}

function checkedModelJson(data: unknown): ModelJson {
  if (!isRecord(data) || data.format !== 'tolband') {
    throw new InputError(
      `it is not a tolband model: ${isRecord(data) && typeof data.format === 'string' ? `its format is "${data.format}"` : '"format": "tolband" is missing'}`,
    );
  }
  if (typeof data.version === 'number' && data.version > VERSION) {
    throw new InputError(`it is a version ${data.version} model, and this tolband reads version ${VERSION}: upgrade tolband`);
  }
  refuseDeepNesting(data);
  const json: Record<string, unknown> = {
    ...data,
    units: typeof data.units === 'string' ? (findUnits(data.units) ?? data.units) : (data.units ?? 'none'),
  };
  const fault = findSchemaFault('model', json);
  if (!fault) return json as unknown as ModelJson;
  const [top, index, ...path] = fault.path;
  const object = top === 'objects' && index !== undefined ? (json.objects as unknown[])[Number(index)] : undefined;
  if (!isRecord(object) || typeof object.id !== 'string') throw new InputError(formatFault(fault));
  throw new InputError(
    `${describeObject({ id: object.id, name: typeof object.name === 'string' ? object.name : undefined })}: ${formatFault({ ...fault, path })}`,
  );
}

function objectFromJson(json: ObjectJson): ModelObject {
  const geometry = within(describeObject(json), () => geometryFromJson(json));
  const attributes = ATTRIBUTES.filter((key) => json[key] !== undefined).map((key) => [key, json[key]]);
  const extra = Object.entries(json).filter(
    ([key]) => key !== 'id' && !Object.hasOwn(geometry, key) && !(ATTRIBUTES as readonly string[]).includes(key),
  );
  return { id: json.id, ...Object.fromEntries(attributes), geometry, ...(extra.length && { extra: Object.fromEntries(extra) }) };
}

/** From parsed JSON, which is checked against the schema. */
export function modelFromJson(data: unknown): Model {
  const { format, version, units, tolerance, angleTolerance, layers, blocks, userText, objects: listed, ...extra } = checkedModelJson(data);
  const ids = new Set<string>();
  const objects = listed.map((json) => {
    if (ids.size === ids.add(json.id).size) throw new InputError(`two objects have the id ${JSON.stringify(json.id)}`);
    return objectFromJson(json);
  });
  const unknown = new Set([extra, ...objects.map((object) => object.extra ?? {})].flatMap((fields) => Object.keys(fields)));
  const origin: JsonOrigin = { format: 'json', extra, exclusive: [...unknown].map((key) => `the field "${key}"`) };
  return {
    units,
    objects,
    origin,
    ...(tolerance && { tolerance }),
    ...(angleTolerance && { angleTolerance }),
    ...(layers && { layers }),
    ...(blocks && { blocks }),
    ...(userText && { userText }),
  };
}

function objectToJson({ id, geometry, extra, ...attributes }: ModelObject): ObjectJson {
  const known = { id, ...attributes, ...geometryToJson(geometry) };
  return { ...known, ...Object.fromEntries(Object.entries(extra ?? {}).filter(([key]) => !Object.hasOwn(known, key))) };
}

export function modelToJson({ units, tolerance, angleTolerance, layers, blocks, userText, objects, origin }: Model): ModelJson {
  const extra = origin?.format === 'json' ? (origin as JsonOrigin).extra : {};
  return {
    format: 'tolband',
    version: VERSION,
    units,
    tolerance,
    angleTolerance,
    ...extra,
    layers,
    blocks,
    userText,
    objects: objects.map(objectToJson),
  };
}

/** Reads model JSON. Throws an `InputError` that names the object and the cause. */
export function parseModel(text: string | Uint8Array): Model {
  return modelFromJson(parseJson(text));
}

/** Model JSON with one object a line. Every number reads back exactly. */
export function stringifyModel(model: Model): string {
  const { objects, ...head } = modelToJson(model);
  try {
    return `${JSON.stringify(head).slice(0, -1)},"objects":[\n${objects.map((object) => JSON.stringify(object)).join(',\n')}\n]}\n`;
  } catch (error) {
    throw error instanceof RangeError ? new InputError('the model is too large for JSON: write a .3dm file') : error;
  }
}

export const jsonFormat: Format = {
  read: async (bytes) => parseModel(bytes),
  async write(model) {
    const kinds = new Set(model.objects.flatMap(({ geometry }) => (geometry.type === 'foreign' ? geometry.kind : [])));
    const notes = kinds.size && model.origin?.format !== 'json' ? [`Only a placeholder is written for: ${[...kinds].join(', ')}.`] : [];
    return { bytes: new TextEncoder().encode(stringifyModel(model)), notes };
  },
};
