/** Which objects the view shows, in what role, and where. */
import { isExact } from '../../geometry/domain.js';
import type { Brep, Freeform } from '../../geometry/types.js';
import { groupBy } from '../../groups.js';
import { shareParameters } from '../../mesh/deviation.js';
import { OWNER_KEY } from '../../model/bands.js';
import { MEASURED_DRAWING, type CheckReport, type Unmeasured } from '../../model/check-report.js';
import type { Geometry, Model, ModelObject } from '../../model/model.js';
import { placements } from '../../model/placement.js';
import { DRAWING_KEY, isDrawing } from '../../model/records.js';
import { hiddenIn } from '../../model/drawings.js';
import { RENDER_MESH_DRAWING } from '../../model/render-mesh.js';
import type { Report, ReportRow } from '../../model/report.js';
import { sameData } from '../../proof/compare.js';
import { faultMarks, patchIn } from './patches.js';
import type { Copy, Role } from './scene-data.js';

export type Exact = Freeform | Brep;

export interface ViewEntry {
  object: ModelObject;
  role: Role;
  color?: number;
  copies: Copy[];
  /** Of a result: its source, if the two can be compared at equal parameters. */
  source?: Exact;
  /** Of a band: what it is drawn around, if that is in the same coordinates. */
  owner?: Geometry;
  /** Of a nominal: the faces, or sides of a mesh, that have a band and no points. A lone surface or a curve is 0. */
  unmeasured?: ReadonlySet<number>;
}

/** The fields by which a row names objects that it gave rise to. */
interface Row extends ReportRow {
  nets?: { id: string; face?: number; corners?: unknown }[];
  reparametrised?: boolean;
  hausdorff?: boolean;
}

function entriesOf(
  model: Model,
  rowOf: ReadonlyMap<string, number>,
  unmeasured: readonly Unmeasured[],
  roleOf: (object: ModelObject) => Role | undefined,
): ViewEntry[] {
  const layers = new Map(model.layers?.map((layer) => [layer.path, layer]));
  const isHidden = hiddenIn(model);
  const missed = groupBy(unmeasured, ({ object, instances = [] }) => [JSON.stringify([object, ...instances])]);
  const entries = new Map<string, ViewEntry | undefined>();
  for (const { object, transform, instances } of placements(model)) {
    const faces = missed.get(JSON.stringify([object, ...instances].map(({ id }) => id)))?.map(({ face, side }) => face ?? side ?? 0);
    // Copies that were measured alike share their shape.
    const key = `${faces} ${object.id}`;
    if (!entries.has(key)) {
      const role = roleOf(object),
        color = object.color ?? layers.get(object.layer ?? '')?.color;
      entries.set(
        key,
        role && {
          object,
          role,
          unmeasured: faces && new Set(faces),
          color: color && (color[0] << 16) + (color[1] << 8) + color[2],
          copies: [],
        },
      );
    }
    const ids = [object.id, object.userText?.[OWNER_KEY], ...instances.map(({ id }) => id)];
    const rows = ids.flatMap((id) => (id === undefined ? [] : (rowOf.get(id) ?? [])));
    entries.get(key)?.copies.push({ transform, rows, ...([object, ...instances].some(isHidden) && { hidden: true }) });
  }
  return [...entries.values()].filter((entry) => entry !== undefined);
}

function sourceOf({ id, geometry }: ModelObject, row: Row | undefined, sources: ReadonlyMap<string, ModelObject>): Exact | undefined {
  const whole = sources.get(row?.id ?? id)?.geometry,
    net = row?.nets?.find((part) => part.id === id);
  const source = whole?.type === 'brep' && net?.face !== undefined ? whole.faces[net.face].surface : whole;
  const isAligned = !net?.corners && !row?.reparametrised && !row?.hausdorff;
  return source && isExact(source) && isExact(geometry) && isAligned && shareParameters(source, geometry) ? source : undefined;
}

/** `fill` changes nothing that was there, and its faces come last. */
function withPatchApart(entry: ViewEntry, report: Report): ViewEntry[] {
  const [{ object }, patch] = [entry, patchIn(report, entry.object)];
  if (!patch) return [entry];
  const part = (role: Role, geometry: Geometry): ViewEntry => ({ ...entry, role, source: undefined, object: { ...object, geometry } });
  const { geometry } = object;
  if (patch === geometry || patch.type !== 'brep' || geometry.type !== 'brep') return [part('patch', patch)];
  return [part('same', { ...geometry, faces: geometry.faces.slice(0, -patch.faces.length) }), part('patch', patch)];
}

/** The result's objects, and then those of the source that differ from them. */
export function viewEntries(report: Report<Row> & Pick<CheckReport, 'coverage'>, source: Model, result: Model): ViewEntry[] {
  const rowOf = new Map(
    report.objects.flatMap(({ id, nets = [] }, row) => [id, ...nets.map((net) => net.id)].map((key): [string, number] => [key, row])),
  );
  const [before, after] = [source, result].map(({ objects }) => new Map(objects.map((object) => [object.id, object])));
  const isKept = ({ id }: ModelObject): boolean =>
    before.has(id) && after.has(id) && sameData(before.get(id)!.geometry, after.get(id)!.geometry);
  const entries = entriesOf(result, rowOf, report.coverage?.unmeasured ?? [], (object) => {
    const drawing = object.userText?.[DRAWING_KEY];
    if (drawing === RENDER_MESH_DRAWING) return undefined;
    if (drawing !== undefined) return drawing === MEASURED_DRAWING ? 'measured' : 'band';
    return isKept(object) ? 'same' : 'result';
  });
  for (const entry of entries) {
    const { object, role } = entry,
      owner = after.get(object.userText?.[OWNER_KEY] ?? '');
    if (role === 'result') entry.source = sourceOf(object, report.objects[rowOf.get(object.id) ?? -1], before);
    if (role === 'band' && owner?.block === object.block) entry.owner = owner?.geometry;
  }
  const all =
    report.command === 'fill'
      ? [...entries.flatMap((entry) => withPatchApart(entry, report)), ...entriesOf(faultMarks(report), rowOf, [], () => 'fault')]
      : [...entries, ...entriesOf(source, rowOf, [], (object) => (isDrawing(object) || isKept(object) ? undefined : 'source'))];
  const copies = all.filter(({ role }) => role !== 'measured' && role !== 'fault').flatMap((entry) => entry.copies);
  if (copies.every(({ hidden }) => hidden)) for (const copy of copies) delete copy.hidden;
  return all;
}
