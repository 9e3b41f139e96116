/** The stored record of an object's tolerance bands. schemas/bands.schema.json defines it. */
import { InputError, within } from '../errors.js';
import type { Net } from '../geometry/types.js';
import { validateNumbers } from '../geometry/validate.js';
import { findSchemaFault, formatFault } from '../schemas.js';
import { calloutLabel, narrowestWidth, scaleCallout, validateCallout, type Callout, type ZoneNets } from './callout.js';
import { geometryFromJson, geometryToJson, type GeometryJson } from './geometry-json.js';
import { describeObject, type ModelObject } from './model.js';
import { unitScale, type Units } from './units.js';

const VERSION = 1;

/** On a banded object: the record. */
export const BANDS_KEY = 'tolband.bands';

/** On a drawn limit surface: `upper` or `lower`. */
export const LIMIT_KEY = 'tolband.limit';

/** On a drawn mesh: how far it stands from the nominal along its normals, which point to the positive side. */
export const OFFSET_KEY = 'tolband.offset';

/** On a drawing: the id of the object that it belongs to. */
export const OWNER_KEY = 'tolband.object';

/** On a band's drawing: the band's id. */
export const BAND_KEY = 'tolband.band';

export interface BandNets extends ZoneNets {
  /** If given, the nets are in the model's coordinates, for the copy that these instances place. Otherwise they are in the object's. */
  readonly instances?: readonly string[];
}

/** Points that lie on a face: x, y and z in turn, in the object's coordinates. */
export interface FaceMarks {
  readonly face: number;
  readonly points: readonly number[];
}

export interface Band {
  /** Shared by the bands that one callout put on several objects. */
  readonly id: string;
  /** Of the callout and the nets. */
  readonly units: Units;
  /** Its lengths hold as placed in the model, whatever the scale of a block. */
  readonly callout: Callout;
  /** Of a Brep, counted from 0. Absent if the band is on the whole object. */
  readonly faces?: readonly number[];
  /** By which those faces are known again, if they are renumbered. */
  readonly marks?: readonly FaceMarks[];
  /** From the tolerance file. */
  readonly comment?: string;
  /** Empty for a mesh, whose own triangles are the centres: `bandNets` gives those too. */
  readonly nets: readonly BandNets[];
}

type NetsJson = Omit<BandNets, 'inner' | 'outer'> & { centre: GeometryJson; inner?: number[]; outer: number[] };
type BandJson = Omit<Band, 'nets'> & { nets: NetsJson[] };

function netsToJson({ inner, outer: { radii, ...centre }, ...place }: BandNets): NetsJson {
  const packed = (all: Float64Array): number[] => [...(all.every((radius, i) => radius === all[i % 3]) ? all.subarray(0, 3) : all)];
  return { ...place, centre: geometryToJson(centre), inner: inner && packed(inner.radii!), outer: packed(radii!) };
}

function netsFromJson({ centre, inner, outer, ...place }: NetsJson): BandNets {
  const net = geometryFromJson(centre) as Net;
  const widened = (radii: number[]): Net => {
    if (radii.length !== 3 && radii.length !== net.points.length) throw new InputError('its radii do not match its control points');
    validateNumbers(radii, 'a radius');
    return { ...net, radii: net.points.map((_, i) => radii[i % radii.length]) };
  };
  return { ...place, ...(inner && { inner: widened(inner) }), outer: widened(outer) };
}

function parseRecord(text: string): BandJson[] {
  let data: { version?: unknown; bands: BandJson[] } | null;
  try {
    data = JSON.parse(text);
  } catch {
    throw new InputError('it is not valid JSON');
  }
  if (typeof data?.version === 'number' && data.version > VERSION) {
    throw new InputError(`it has version ${data.version}, and this tolband reads version ${VERSION}: upgrade tolband`);
  }
  const fault = findSchemaFault('bands', data);
  if (fault) throw new InputError(formatFault(fault));
  return data!.bands;
}

/** The object's bands, none if it has no record. Throws an `InputError` that names the object if the record is damaged. */
export function readBands(object: ModelObject): Band[] {
  const text = object.userText?.[BANDS_KEY];
  if (text === undefined) return [];
  // A body whose faces were not read may have any number.
  const faceCount = object.geometry.type === 'brep' ? object.geometry.faces.length : object.geometry.type === 'foreign' ? Infinity : 1;
  return within(`${describeObject(object)}: its band record (the user text ${BANDS_KEY}) cannot be read`, () =>
    parseRecord(text).map(({ nets, ...band }) => {
      validateCallout(band.callout);
      const missing = band.faces?.find((face) => face >= faceCount);
      // With marks the face may be found again, under another number.
      if (missing !== undefined && !band.marks) throw new InputError(`it names face ${missing}, which the object does not have`);
      return { ...band, nets: nets.map(netsFromJson) };
    }),
  );
}

/** The object with these bands in place of those that it had. */
export function withBands(object: ModelObject, bands: readonly Band[]): ModelObject {
  const record = { version: VERSION, bands: bands.map((band): BandJson => ({ ...band, nets: band.nets.map(netsToJson) })) };
  return { ...object, userText: { ...object.userText, [BANDS_KEY]: JSON.stringify(record) } };
}

/** The callout in a model's units, which differ from the band's once the object has been brought into another file. */
export function calloutIn({ callout, units }: Band, modelUnits: Units): Callout {
  return units === 'none' || modelUnits === 'none' ? callout : scaleCallout(callout, unitScale(units, modelUnits));
}

/** What reducing an object has taken from one of its bands. Lengths are in the model's units, as placed. */
export interface ZoneUsage {
  label: string;
  faces?: readonly number[];
  /** Of a non-uniform zone, the narrowest. */
  width: number;
  /** Twice the bound. */
  used: number;
  /** `used` over `width`. From 1 up, nothing is left. */
  share: number;
  /** A part within a zone this wide about the reduced form, with the same centre, is within the band about the original. */
  remaining: number;
}

/** One entry a band. `totalBound` is the sum of the bounds of all the object's reductions, as placed in the model. */
export function zoneUsage(object: ModelObject, totalBound: number, modelUnits?: Units): ZoneUsage[] {
  return readBands(object).map((band) => {
    const callout = calloutIn(band, modelUnits ?? band.units);
    const [width, used] = [narrowestWidth(callout), 2 * totalBound];
    const usage = { width, used, share: used / width, remaining: Math.max(0, width - used) };
    return { label: calloutLabel(callout), ...(band.faces && { faces: band.faces }), ...usage };
  });
}
