/** An IGES file → a model, with an origin that lets the writer patch the file. */
import { InputError } from '../../../errors.js';
import { boxDiagonal, boxOfPoints, unionOf } from '../../../geometry/box.js';
import { isCurve } from '../../../geometry/domain.js';
import { compose, scaling, translation } from '../../../geometry/transform.js';
import { groupBy } from '../../../groups.js';
import type { Block, Geometry, Model, ModelObject, Origin } from '../../../model/model.js';
import type { Stored } from '../../../model/stored.js';
import { metresPer } from '../../../model/units.js';
import { formatLength, plural } from '../../../model/wording.js';
import { faultNotes, statedTolerance, storedCurve, type Shape } from '../../exchange/reading.js';
import { sourceIn, type ObjectRecord } from '../../exchange/record.js';
import type { ReadOptions } from '../../format.js';
import { readRecord } from '../record.js';
import { textIn } from '../syntax/fields.js';
import { IgesFile, type Entity } from '../syntax/file.js';
import { readMeasures, type Measures } from '../units.js';
import { Attributes } from './attributes.js';
import { Items } from './items.js';
import { placementOf } from './matrices.js';
import { isFace, readExact, readShape } from './shapes.js';
import { isMovedGroup } from './placers.js';
import { isSpline, type Spline } from './splines.js';
import { Survey } from './survey.js';

const MOST_OBJECTS = 1_000_000;

/** Some writers state a resolution as large as the part. It is believed up to 0.01 mm, or this share of the splines' size. */
const [BELIEVED_METRES, BELIEVED_SHARE] = [1e-5, 1e-5];

/** The block that holds all of a file whose scale is not 1. */
const SCALED = 'scale';

export interface IgesOrigin extends Origin {
  file: IgesFile;
  measures: Measures;
  /** The model as it was read. */
  read: Omit<Model, 'origin'>;
  /** By object id: its entities, and what the record said of them. */
  sources: ReadonlyMap<string, { items: readonly Entity[]; record?: ObjectRecord }>;
  levelNames: ReadonlyMap<number, string>;
  spline(entity: Entity): Spline;
}

class ModelReader {
  private readonly notes: string[] = [];
  private readonly measures: Measures;
  private readonly survey: Survey;
  private readonly attributes: Attributes;
  private readonly objects: ModelObject[] = [];
  private readonly sources = new Map<string, { items: readonly Entity[]; record?: ObjectRecord }>();
  private readonly stored = new Map<string, Stored>();

  constructor(
    private readonly file: IgesFile,
    private readonly trim: boolean,
  ) {
    this.measures = readMeasures(file, this.notes);
    this.survey = new Survey(file);
    this.attributes = new Attributes(file);
  }

  model(): Model {
    const { file, measures, objects, sources, stored, survey, notes } = this;
    const [record, items] = [readRecord(file, notes), new Items(file)];
    const records = new Map(record.objects.flatMap((own) => own.items.map((item) => [item, own])));
    const subfigures = file.entities.filter(({ type }) => type === 308);
    const blocks = subfigures.map(({ label: id, fields }): Block => ({ id, ...(textIn(fields[1]) && { name: textIn(fields[1]) }) }));
    const top = measures.size === 1 ? undefined : SCALED;
    if (top) {
      blocks.push({ id: top });
      this.add({ geometry: { type: 'instance', instanceOf: top, transform: scaling(measures.size) } }, top, []);
    }
    for (const [subfigure, roots] of items.roots) {
      // The faces that tolband wrote for one object are one again.
      const groups = groupBy(roots, (item): unknown[] => [(isFace(item) && records.get(item.id)) || item]);
      for (const group of groups.values()) this.addItems(group, subfigure?.label ?? top, records.get(group[0].id));
    }
    const strays = items.strays((spline) => survey.splines.has(spline), notes);
    if (strays.length) {
      const geometry: Geometry = { type: 'foreign', kind: 'construction geometry' };
      const id = this.add({ geometry, ...(top && { block: top }) }, 'other geometry', []);
      this.store(
        id,
        { geometry },
        survey.contents(strays, (stray) => items.whyFixed(stray)),
        () => undefined,
      );
    }
    const denying = [...survey.splines.keys()].find((spline) => survey.read(spline).deniesWeights);
    const overrun = [...survey.splines.keys()].find((spline) => survey.read(spline).hasBadRange);
    const movedGroups = file.entities.filter(isMovedGroup);
    const doubts = [
      denying && [`${denying.label} has weights and says that it has none, so systems may read it in two ways`, 'Weights count here.'],
      overrun && [`${overrun.label} has a range that is empty or runs past its knots`, 'The knots count here.'],
      movedGroups[0] && [`${movedGroups[0].label} is a group with a matrix, which only some systems apply`, 'It is not applied here.'],
    ].filter((own) => own !== undefined);
    notes.push(...doubts.map((own) => own.join('. ')));
    const { tolerance, toleranceNote } = this.tolerance();
    const read = {
      units: measures.units,
      ...(tolerance && { tolerance }),
      objects,
      layers: [...new Set(objects.flatMap(({ layer }) => layer ?? []))].map((path) => ({ path })),
      blocks,
      ...(record.userText && { userText: record.userText }),
      notes: [...notes, ...faultNotes(objects, stored)],
    };
    // Entities that are not read may be built from parts that no object reaches.
    const isUnread = [...stored.values()].some(({ geometry }) =>
      /^entity (?:18[024]|4\d\d|\d{4})$/.test((geometry as { kind?: string }).kind ?? ''),
    );
    for (const { id, geometry } of objects) {
      if (!isCurve(geometry)) continue;
      const [item] = sources.get(id)!.items;
      stored.set(id, storedCurve(stored.get(id)!, geometry, !isUnread && !survey.placers.has(item) && items.isLoose(item)));
    }
    const origin: IgesOrigin = {
      format: 'iges',
      exclusive: Object.entries(items.counts).flatMap(([noun, count]) =>
        count && !(noun === 'group' && records.size) ? plural(count, noun) : [],
      ),
      annotations: { annotation: items.counts.annotation },
      toleranceNote,
      doubt: doubts[0]?.[0],
      stored,
      outline: () => survey.outline(isUnread ? file.entities.filter(({ type }) => type && type !== 314 && type !== 406) : movedGroups),
      file,
      measures,
      read,
      sources,
      levelNames: this.attributes.levelNames,
      spline: survey.read,
    };
    return { ...read, origin };
  }

  /** Returns its id. */
  private add(object: Omit<ModelObject, 'id'>, label: string, items: readonly Entity[], record?: ObjectRecord): string {
    // Subfigures may share an entity.
    let id = [record?.id ?? label, `${label} in ${object.block}`].find((name) => !this.sources.has(name)) ?? label;
    while (this.sources.has(id)) id = `${id} ${this.sources.size}`;
    this.sources.set(id, { items, record });
    if (this.objects.push({ id, ...object, ...(record?.userText && { userText: record.userText }) }) > MOST_OBJECTS) {
      throw new InputError(`it has more than ${MOST_OBJECTS} objects`);
    }
    return id;
  }

  private store(id: string, shape: Shape, contents: ReturnType<Survey['contents']>, exact: Stored['exact'], record?: ObjectRecord): void {
    this.stored.set(id, {
      ...shape,
      ...contents,
      uncertainty: this.measures.resolution,
      ...(record && { source: sourceIn(record) }),
      exact,
    });
  }

  private addItems(items: readonly Entity[], block: string | undefined, record: ObjectRecord | undefined): void {
    const [[first], { survey }] = [items, this];
    const attributes = { ...this.attributes.of(first, isSpline(first) ? survey.read(first).rest : first.fields), ...(block && { block }) };
    if (items.some(({ status }) => status[0] === 1)) attributes.hidden = true;
    if (first.type === 408) {
      const subfigure = first.entity(0, 308);
      const own = compose(translation(first.point(1)), scaling(first.number(4) || 1));
      const transform = compose(placementOf(first), compose(own, placementOf(subfigure)));
      this.add({ ...attributes, geometry: { type: 'instance', instanceOf: subfigure.label, transform } }, first.label, items, record);
      return;
    }
    if (first.type === 416) attributes.name = textIn(first.fields[0]);
    const contents = survey.contents(items);
    const shape = readShape(items, survey.curves, this.trim);
    const id = this.add({ ...attributes, geometry: shape.geometry }, first.label, items, record);
    if (first.type !== 416) this.store(id, shape, contents, () => readExact(items, survey.curves), record);
  }

  private tolerance(): { tolerance?: number; toleranceNote?: string } {
    const { units, size, resolution } = this.measures;
    if (!resolution) return {};
    const boxes = [...this.survey.splines.values()].flatMap(({ geometry, on }) => (on ? [] : boxOfPoints(geometry.points)));
    const most = Number(Math.max(BELIEVED_METRES / metresPer(units)!, BELIEVED_SHARE * size * boxDiagonal(unionOf(boxes))).toPrecision(2));
    if (resolution <= most) return statedTolerance(resolution, units, 'resolution');
    const [own, limit] = [resolution, most].map((length) => formatLength(length, units));
    return {
      tolerance: most,
      toleranceNote: `The tolerance is a quarter of ${limit}, as the file's stated resolution, ${own}, is coarse for its size.`,
    };
  }
}

export function readIges(bytes: Uint8Array, { trim = true }: ReadOptions): Model {
  return new ModelReader(new IgesFile(bytes), trim).model();
}
