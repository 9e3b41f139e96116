/** A model → a .3dm file: the file that it was read from with the changes put in, or an empty file with everything added. */
import { InputError, within } from '../../errors.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import type { WriteOptions, Written } from '../format.js';
import { TABLE, archiveBytes, chunkOf, parseArchive, recordsOf, withRecords, type Archive } from './archive.js';
import { withBlocks } from './block-writer.js';
import { withDocumentText, withMeasures } from './document.js';
import { LayerTable } from './layers.js';
import { MaterialTable } from './materials.js';
import { LIGHT_CODES } from './object-record.js';
import { objectRecord, type Writing } from './object-writer.js';
import { lostObjectNotes } from './old-versions.js';
import { NEWEST_VERSION, loadOpenNurbs, type OpenNurbs } from './opennurbs.js';
import type { RhinoOrigin } from './read.js';
import { same } from './same.js';

const OLDEST_VERSION = 5;
/** For a model that did not come from a .3dm: the oldest Rhino that shows per-face colours. */
const DEFAULT_VERSION = 7;
const REVISION_HISTORY = 0x20008021;
const DEFECTS_TOLD = 5;

/** Without the time of writing, so that the same model gives the same bytes. */
function emptyArchive(openNurbs: OpenNurbs, version: number): Archive {
  const archive = withRecords(parseArchive(openNurbs.emptyFile(version)), TABLE.layers, []);
  const properties = recordsOf(archive, TABLE.properties).filter(({ code }) => code !== REVISION_HISTORY);
  return withRecords(
    archive,
    TABLE.properties,
    properties.map(({ whole }) => whole),
  );
}

function conversionNotes({ objects }: Model, from: number, to: number): string[] {
  const has = (test: (geometry: ModelObject['geometry']) => boolean): boolean => objects.some(({ geometry }) => test(geometry));
  const losses = [
    to < 7 && has((geometry) => geometry.type === 'brep' && geometry.faces.some(({ color }) => color)) && 'per-face colours are dropped',
    to < 6 && has((geometry) => geometry.type === 'foreign' && geometry.kind === 'SubD') && 'SubD objects become meshes',
    to < from && `whatever Rhino ${to} does not know is dropped`,
    "some plug-ins' data may be dropped",
  ];
  return [`openNURBS converted the file from Rhino ${from} to Rhino ${to}: ${losses.filter(Boolean).join('; ')}.`];
}

function defectNotes(defects: readonly string[]): string[] {
  const more = defects.length > DEFECTS_TOLD ? [`openNURBS calls ${defects.length - DEFECTS_TOLD} more written objects invalid.`] : [];
  return [...defects.slice(0, DEFECTS_TOLD).map((defect) => `openNURBS calls a written object invalid: ${defect}`), ...more];
}

export async function writeRhino(model: Model, { rhinoVersion }: WriteOptions): Promise<Written> {
  if (rhinoVersion !== undefined && !(Number.isInteger(rhinoVersion) && rhinoVersion >= OLDEST_VERSION && rhinoVersion <= NEWEST_VERSION)) {
    throw new InputError(`the Rhino version must be from ${OLDEST_VERSION} to ${NEWEST_VERSION}, not ${rhinoVersion}`);
  }
  const openNurbs = await loadOpenNurbs();
  const origin = model.origin?.format === '3dm' ? (model.origin as RhinoOrigin) : undefined;
  let archive = origin?.archive ?? emptyArchive(openNurbs, rhinoVersion ?? DEFAULT_VERSION);
  const notes = new Set<string>();
  const layers = new LayerTable(archive, model.layers ?? [], notes);
  const writing: Writing = { dialect: archive, openNurbs, notes, layers, materials: new MaterialTable(archive), defects: [] };

  const ids = new Set<string>();
  const written = model.objects.flatMap((object) => {
    if (ids.size === ids.add(object.id).size) throw new InputError(`two objects have the id ${JSON.stringify(object.id)}`);
    return within(describeObject(object), () => {
      const record = objectRecord(object, origin?.sources.get(object.id), writing);
      return record ? [{ object, record, isLight: chunkOf(record).code === LIGHT_CODES.record }] : [];
    });
  });
  archive = withRecords(
    archive,
    TABLE.objects,
    written.filter(({ isLight }) => !isLight).map(({ record }) => record),
  );
  archive = withRecords(
    archive,
    TABLE.lights,
    written.filter(({ isLight }) => isLight).map(({ record }) => record),
  );
  const readIds = new Set([...(origin?.sources.values() ?? [])].map(({ record }) => record.attributes.id));
  archive = withBlocks(
    archive,
    model.blocks ?? [],
    written.map(({ object }) => object),
    readIds,
    notes,
  );
  archive = withMeasures(writing.materials.writeInto(layers.writeInto(archive)), model);
  if (!same(model.userText, origin?.userText)) archive = withDocumentText(archive, model.userText ?? {});

  const [bytes, version] = [archiveBytes(archive), archive.archive3dm / 10];
  const told = [...notes, ...defectNotes(writing.defects)];
  if (rhinoVersion === undefined || rhinoVersion === version) return { bytes, notes: told };
  const converted = openNurbs.convertFile(bytes, rhinoVersion);
  const lost = lostObjectNotes(written.length, parseArchive(converted));
  return { bytes: converted, notes: [...told, ...conversionNotes(model, version, rhinoVersion), ...lost] };
}
