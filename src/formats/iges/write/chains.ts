/** Chains of arcs and lines in place of a file's loose curves, each under its curve's number. */
import type { Model } from '../../../model/model.js';
import { replacedCurves } from '../../exchange/patching.js';
import type { IgesOrigin } from '../read/index.js';
import type { Entity } from '../syntax/file.js';
import type { Entities, Fields } from './entities.js';
import { GeometryWriter, type Draft } from './geometry.js';

interface Chains {
  /** By the entities that they replace. */
  drafts: Map<Entity, Draft>;
  /** To be added in this order, straight after the file's own entities. */
  parts: Parameters<Entities['add']>[];
}

/** What is left of an old composite's parts, so that the other entities keep their numbers. */
const NULL_ENTITY: Draft = { type: 0, fields: [] };

/** Those to its groups and its properties, which follow a curve's own fields. */
function pointersOf(curve: Entity, origin: IgesOrigin): Fields {
  const { type, fields } = curve;
  if (type === 126) return origin.spline(curve).rest.slice(5);
  if (type === 102) return fields.slice(curve.number(0) + 1);
  return fields.slice(type === 112 ? 4 + 13 * (curve.number(3) + 1) : type === 104 ? 11 : 7);
}

const partsUnder = (curve: Entity): Entity[] =>
  curve.type === 102 ? curve.entities(0).flatMap((part) => [part, ...partsUnder(part)]) : [];

export function draftChains(model: Model, origin: IgesOrigin): Chains {
  const { drafts, parts }: Chains = { drafts: new Map(), parts: [] };
  const writer = new GeometryWriter({ add: (...part) => 2 * (origin.file.entities.length + parts.push(part)) - 1 });
  for (const { id, curve } of replacedCurves(model)) {
    const [[old], draft] = [origin.sources.get(id)!.items, writer.looseCurve(curve)];
    drafts.set(old, { ...draft, fields: [...draft.fields, ...pointersOf(old, origin)] });
    for (const part of partsUnder(old)) drafts.set(part, NULL_ENTITY);
  }
  return { drafts, parts };
}

/** The entry keeps its level, colour and label. The old matrix goes, as the chain was fitted to the curve as placed. */
export function putDraft(entities: Entities, entry: readonly string[], { type, fields, entry: own }: Draft): void {
  const typed = entry.map((line) => String(type).padStart(8) + line.slice(8));
  entities.put(typed, entities.lines(type, fields), { form: 0, matrix: 0, ...own });
}
