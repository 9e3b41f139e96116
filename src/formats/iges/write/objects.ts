/** A model's objects as entities, with their levels, colours and names, and their entries in tolband's record. */
import { InputError, within } from '../../../errors.js';
import { isCurve } from '../../../geometry/domain.js';
import { loneFace } from '../../../geometry/exchange/lone-face.js';
import { determinant, transformPoints } from '../../../geometry/transform.js';
import type { Brep, Color, Surface, Transform, Triangle } from '../../../geometry/types.js';
import { memoized } from '../../../memoized.js';
import { hiddenIn } from '../../../model/drawings.js';
import { describeObject, type Model, type ModelObject } from '../../../model/model.js';
import { placements } from '../../../model/placement.js';
import { plural } from '../../../model/wording.js';
import { sidesOf } from '../../../tolerance/side.js';
import type { ObjectRecord } from '../../exchange/record.js';
import { leftOutAs, lossNotes } from '../../exchange/writing.js';
import { PROPERTY } from '../read/attributes.js';
import { encodeText } from '../syntax/fields.js';
import { STATUS, reals, type Entities } from './entities.js';
import { GeometryWriter, type Draft } from './geometry.js';

/** Of objects that instances multiply. */
const MOST_COPIES = 100_000;

/** The forms of a 106 that lists points in space, and of a group whose members do not point back to it. */
const [POINTS, GROUP] = [2, 7];

/** Levels that a file has already: the numbers of those with names, and the highest of all. */
export interface Levels {
  named: Map<string, number>;
  highest: number;
}

class ObjectWriter {
  readonly records: ObjectRecord[] = [];
  withoutPcurves = 0;
  private readonly layerColors: Map<string | undefined, Color | undefined>;
  private readonly isHidden: (object: ModelObject) => boolean;
  private readonly colors = new Map<string, number>();

  private readonly bodyOf = memoized((shape: Brep | Surface | Triangle) => {
    const brep = shape.type === 'brep' ? shape : loneFace(shape);
    return { brep, signs: sidesOf(brep).signs };
  });

  constructor(
    model: Model,
    private readonly entities: Entities,
    private readonly levels: Levels,
  ) {
    this.layerColors = new Map(model.layers?.map(({ path, color }) => [path, color]));
    this.isHidden = hiddenIn(model);
  }

  /** `instances` lead to it, outermost first, and have `applied` their transforms. */
  write(object: ModelObject, instances: readonly ModelObject[], applied?: Transform): void {
    const [{ entities }, { id, geometry, layer, userText }] = [this, object];
    const chain = [object, ...instances.toReversed()];
    const name = encodeText(chain.find((own) => own.name)?.name ?? '');
    const properties = name ? [0, 1, entities.add(406, [1, name], { form: PROPERTY.name })] : [];
    // Levels have no colour, so an object takes its layer's as its own.
    const color = chain.find((own) => own.color)?.color ?? this.layerColors.get(layer);
    const common = { status: chain.some(this.isHidden) ? STATUS.blanked : STATUS.free, level: this.levelOf(layer) };
    const items = this.drafts(object, applied, ({ type, fields, entry }, i) => {
      const own = (geometry.type === 'brep' && geometry.faces[i].color) || color;
      return entities.add(type, [...fields, ...properties], { ...entry, ...common, color: own && -this.colorOf(own) });
    });
    if (items.length > 1) entities.add(402, [items.length, ...items, ...properties], { ...common, form: GROUP });
    // Bands hold nets in the object's own coordinates, so a copy keeps no user text.
    this.records.push({
      ...(applied ? { id: `${id} copy ${this.records.length}`, copyOf: id, transform: applied } : { id, userText }),
      items,
    });
  }

  private drafts({ geometry }: ModelObject, applied: Transform | undefined, add: (draft: Draft, index: number) => number): number[] {
    const writer = new GeometryWriter(this.entities, applied);
    if (isCurve(geometry)) return [add(writer.looseCurve(geometry), 0)];
    if (geometry.type === 'points') {
      const fields = reals(applied ? transformPoints(applied, geometry.points) : geometry.points);
      const cloud = { type: 106, fields: [2, fields.length / 3, ...fields], entry: { form: POINTS } };
      return [add(fields.length > 3 ? cloud : { type: 116, fields: [...fields, 0] }, 0)];
    }
    const { brep, signs } = this.bodyOf(geometry as Brep | Surface | Triangle);
    const mirror = applied && determinant(applied) < 0 ? -1 : 1;
    const items = brep.faces.map((face, i) => add(writer.face(face, signs[i] * mirror, brep === geometry ? brep : undefined), i));
    this.withoutPcurves += writer.withoutPcurves;
    return items;
  }

  private levelOf(layer: string | undefined): number {
    const { levels } = this;
    if (!layer) return 0;
    if (!levels.named.has(layer)) {
      levels.named.set(layer, ++levels.highest);
      this.entities.add(406, [2, levels.highest, encodeText(layer)], {
        form: PROPERTY.levelName,
        level: levels.highest,
        status: STATUS.definition,
      });
    }
    return levels.named.get(layer)!;
  }

  private colorOf(color: Color): number {
    const [key, percents] = [String(color), color.map((value) => Number((value / 2.55).toFixed(4)))];
    return this.colors.get(key) ?? this.colors.set(key, this.entities.add(314, reals(percents), { status: STATUS.definition })).get(key)!;
  }
}

/** Adds nothing if the model has nothing that IGES holds. Few systems read subfigures well, so each instance gets its own copy. */
export function writeObjects(model: Model, entities: Entities, levels: Levels): { records: ObjectRecord[]; notes: string[] } {
  const all = placements({ ...model, objects: model.objects.filter((object) => !leftOutAs(object)) });
  const copies = all.filter(({ instances }) => instances.length).length;
  if (copies > MOST_COPIES) throw new InputError(`its blocks expand to more than ${MOST_COPIES} objects`);
  const writer = new ObjectWriter(model, entities, levels);
  for (const { object, instances, transform } of all) {
    within(describeObject(object), () => writer.write(object, instances, instances.length ? transform : undefined));
  }
  const { records, withoutPcurves } = writer;
  const notes = [
    ...lossNotes(model, new Set(all.flatMap(({ object, instances }) => [object, ...instances])), 'IGES'),
    all.some(({ object: { geometry } }) => geometry.type === 'brep' && geometry.faces.length > 1) &&
      'Each face is a trimmed surface of its own, in a group for its object. The receiving system has to join them.',
    withoutPcurves &&
      `A reader has to find the trims of ${plural(withoutPcurves, 'face')} from edges in space, as arcs change their parameters there.`,
    copies && 'Each instance of a block got its own copy, with no user text.',
  ];
  return { records, notes: notes.filter((note) => typeof note === 'string') };
}
