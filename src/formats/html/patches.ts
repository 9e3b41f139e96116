/** What the page shows of `fill`: each patch apart from its body, each fault where it is, and the table of holes. */
import type { Point } from '../../geometry/types.js';
import type { Model, ModelObject } from '../../model/model.js';
import type { Report, ReportRow } from '../../model/report.js';
import { count, degrees, field, length, number, table, verdict, words, type Field } from './figures.js';
import { html, type Markup } from './markup.js';

interface Faulty {
  faults?: { kind: string; at: Point }[];
}

export interface Hole extends Faulty {
  number: number;
  closed: boolean;
  edges: number;
  face?: number;
  energy?: string;
  area?: number;
  gap?: number;
  angle?: number;
}

/** What schemas/report-fill.schema.json lets a report hold. */
export interface PatchReport extends Report<ReportRow & { holes?: Hole[] }>, Faulty {
  patch?: { id?: string };
}

const FAULT_NAMES: Record<string, string> = {
  shape: 'no patch fits',
  stray: 'leaves the hole',
  angle: 'not tangent',
  collision: 'passes through a face',
};

/** The part of an object that `fill` added. */
export function patchIn({ patch, objects }: PatchReport, { id, geometry }: ModelObject): ModelObject['geometry'] | undefined {
  if (id === patch?.id) return geometry;
  if (geometry.type !== 'brep') return undefined;
  const faces = objects.find((row) => row.id === id)?.holes?.flatMap(({ face }) => (face === undefined ? [] : geometry.faces[face]));
  return faces?.length ? { ...geometry, faces } : undefined;
}

/** A point and a label for each. */
export function faultMarks({ faults = [], objects, units }: PatchReport): Model {
  const all = [...faults, ...objects.flatMap(({ holes = [] }) => holes.flatMap((hole) => hole.faults ?? []))];
  const marks = all.flatMap(({ kind, at }, i): ModelObject[] => [
    { id: `fault ${i}`, geometry: { type: 'points', points: Float64Array.from(at) } },
    { id: `fault label ${i}`, geometry: { type: 'label', point: at, text: FAULT_NAMES[kind] ?? kind } },
  ]);
  return { units, objects: marks };
}

const FIELDS: Field<Hole & { owner: string; row: number }>[] = [
  field('Hole', (hole) => hole.number, count),
  field('Object', (hole) => hole.owner, words),
  field('Status', ({ closed }) => verdict(closed ? 'closed' : 'failed', closed), words),
  field('Edges', (hole) => hole.edges, count),
  field('New face', (hole) => hole.face, count),
  field('Energy', (hole) => hole.energy, words),
  field('Area', (hole) => hole.area, number),
  field('Gap', (hole) => hole.gap, length, 'sampled'),
  field('Angle to neighbours', (hole) => hole.angle, degrees, 'sampled'),
];

export function holesSection({ command, objects, units }: PatchReport): Markup | false {
  const holes = objects.flatMap(({ id, name = id, holes: own = [] }, row) => own.map((hole) => ({ ...hole, owner: name, row })));
  return (
    command === 'fill' &&
    holes.length > 0 &&
    html`<section><h2>Holes</h2>${table('holes', FIELDS, holes, units, ({ row }) => [row])}</section>`
  );
}
