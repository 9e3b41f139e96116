/** Which objects the view shows, in what role, and where. */
import { isFreeform } from '../../geometry/domain.js';
import type { Brep, Freeform } from '../../geometry/types.js';
import { shareParameters } from '../../mesh/deviation.js';
import { OWNER_KEY } from '../../model/bands.js';
import { MEASURED_DRAWING } from '../../model/check-report.js';
import type { Geometry, Model, ModelObject } from '../../model/model.js';
import { placements } from '../../model/placement.js';
import { DRAWING_KEY, isDrawing } from '../../model/records.js';
import { hiddenIn } from '../../model/drawings.js';
import { RENDER_MESH_DRAWING } from '../../model/render-mesh.js';
import type { Report, ReportRow } from '../../model/report.js';
import { sameData } from '../../proof/compare.js';
import type { Copy, Role } from './scene-data.js';

export type Exact = Freeform | Brep;

export const isExact = (geometry: Geometry): geometry is Exact => geometry.type === 'brep' || isFreeform(geometry);

export interface Actor {
  object: ModelObject;
  role: Role;
  color?: number;
  copies: Copy[];
  /** Of a result: its source, if the two can be compared at equal parameters. */
  source?: Exact;
  /** Of a band: what it is drawn around, if that is in the same coordinates. */
  owner?: Geometry;
}

/** The fields by which a row names objects that it gave rise to. */
interface Row extends ReportRow {
  nets?: { id: string; face?: number; corners?: unknown }[];
}

function actorsOf(model: Model, rowOf: ReadonlyMap<string, number>, roleOf: (object: ModelObject) => Role | undefined): Actor[] {
  const layers = new Map(model.layers?.map((layer) => [layer.path, layer]));
  const isHidden = hiddenIn(model);
  const actors = new Map<ModelObject, Actor | undefined>();
  for (const { object, transform, instances } of placements(model)) {
    if (!actors.has(object)) {
      const role = roleOf(object),
        color = object.color ?? layers.get(object.layer ?? '')?.color;
      actors.set(object, role && { object, role, color: color && (color[0] << 16) + (color[1] << 8) + color[2], copies: [] });
    }
    const ids = [object.id, object.userText?.[OWNER_KEY], ...instances.map(({ id }) => id)];
    const rows = ids.flatMap((id) => (id === undefined ? [] : (rowOf.get(id) ?? [])));
    actors.get(object)?.copies.push({ transform, rows, ...([object, ...instances].some(isHidden) && { hidden: true }) });
  }
  return [...actors.values()].filter((actor) => actor !== undefined);
}

function sourceOf({ id, geometry }: ModelObject, row: Row | undefined, sources: ReadonlyMap<string, ModelObject>): Exact | undefined {
  const whole = sources.get(row?.id ?? id)?.geometry,
    net = row?.nets?.find((part) => part.id === id);
  const source = whole?.type === 'brep' && net?.face !== undefined ? whole.faces[net.face].surface : whole;
  return source && isExact(source) && isExact(geometry) && !net?.corners && shareParameters(source, geometry) ? source : undefined;
}

/** The result's objects, and then those of the source that differ from them. */
export function castOf(report: Report<Row>, source: Model, result: Model): Actor[] {
  const rowOf = new Map(
    report.objects.flatMap(({ id, nets = [] }, row) => [id, ...nets.map((net) => net.id)].map((key): [string, number] => [key, row])),
  );
  const [before, after] = [source, result].map(({ objects }) => new Map(objects.map((object) => [object.id, object])));
  const isKept = ({ id }: ModelObject): boolean =>
    before.has(id) && after.has(id) && sameData(before.get(id)!.geometry, after.get(id)!.geometry);
  const actors = actorsOf(result, rowOf, (object) => {
    const drawing = object.userText?.[DRAWING_KEY];
    if (drawing === RENDER_MESH_DRAWING) return undefined;
    if (drawing !== undefined) return drawing === MEASURED_DRAWING ? 'measured' : 'band';
    return isKept(object) ? 'same' : 'result';
  });
  for (const actor of actors) {
    const { object, role } = actor,
      owner = after.get(object.userText?.[OWNER_KEY] ?? '');
    if (role === 'result') actor.source = sourceOf(object, report.objects[rowOf.get(object.id) ?? -1], before);
    if (role === 'band' && owner?.block === object.block) actor.owner = owner?.geometry;
  }
  const cast = [...actors, ...actorsOf(source, rowOf, (object) => (isDrawing(object) || isKept(object) ? undefined : 'source'))];
  const copies = cast.filter(({ role }) => role !== 'measured').flatMap((actor) => actor.copies);
  if (copies.every(({ hidden }) => hidden)) for (const copy of copies) delete copy.hidden;
  return cast;
}
