/** Puts bands on one object, in place of those that it had on the same faces. */
import { IDENTITY, scaling } from '../../geometry/transform.js';
import type { Mesh, Transform } from '../../geometry/types.js';
import { memoized } from '../../memoized.js';
import { describeFailures } from '../../mesh/index.js';
import { calloutIn, readBands, withBands, type Band, type BandNets } from '../../model/bands.js';
import type { Drawing } from '../../model/drawings.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import type { Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import { calloutLabel, narrowestWidth, scaleCallout, zoneLimits } from '../../model/callout.js';
import { facesNow, markFace, type BandSite } from '../../tolerance/band-faces.js';
import { Nominal } from '../../tolerance/nearest/nominal.js';
import { DRAWING_SHARE, zonePicture } from '../../tolerance/drawing/picture.js';
import { encloseZone, placeSubject, subjectOf, type Subject } from '../../tolerance/subject.js';
import { meshNets } from '../../tolerance/zone/nets.js';
import { bandFrames, type BandFrame } from './frames.js';

/** A band that is yet to be built. */
export type Request = Pick<Band, 'id' | 'callout' | 'faces' | 'comment'>;

/** Lengths are in the model's units, as placed. */
export interface BandSummary extends Omit<Request, 'id' | 'comment'> {
  label: string;
  /** The signed limits: at the curve's start, for a non-uniform zone. */
  lower: number;
  upper: number;
  /** Proved: how far the nets' centre may be from the zone's, away from poles and creases. The radii allow for it. */
  netSlack: number;
  /** Sampled: how far the drawing may be from the limits. */
  drawnWithin: number;
}

export interface Attached {
  object: ModelObject;
  summaries: BandSummary[];
  /** The ids of the earlier bands that gave way, in whole or in part, and of those that did not. */
  replaced: string[];
  untouched: string[];
  drawings: Drawing[];
  notes: string[];
}

export interface Setting {
  subject: Subject;
  frames: readonly BandFrame[];
  units: Units;
  /** Triangles for one limit of one band. */
  budget: number;
}

const placedIn = (subject: Subject, { transform }: BandFrame): Subject => (transform ? placeSubject(subject, transform) : subject);

/** What is left of an earlier band. It is the band itself if none of its faces is taken. */
function remainderOf(band: Band, taken: ReadonlySet<number>, allFaces: readonly number[]): Band | undefined {
  const had = band.faces ?? allFaces,
    faces = had.filter((face) => !taken.has(face));
  if (faces.length === had.length) return band;
  const stays = ({ face = 0 }: { face?: number }): boolean => !taken.has(face);
  return faces.length ? { ...band, faces, marks: band.marks?.filter(stays), nets: band.nets.filter(stays) } : undefined;
}

/** An earlier band under the numbers that its faces have now, and without those that have been edited. */
function renumbered(band: Band, site: BandSite): Band | undefined {
  const now = facesNow(band, site);
  if (now.every((face, i) => face === band.faces![i])) return band;
  const numbers = new Map(band.faces!.map((face, i) => [face, now[i]]));
  const moved = <T extends { face?: number }>(entries: readonly T[]): T[] =>
    entries.flatMap((entry) => (numbers.get(entry.face!) === undefined ? [] : { ...entry, face: numbers.get(entry.face!) }));
  const faces = now.filter((face) => face !== undefined).sort((a, b) => a - b);
  return faces.length ? { ...band, faces, marks: band.marks && moved(band.marks), nets: moved(band.nets) } : undefined;
}

export function attachBands(owner: ModelObject, requests: readonly Request[], { subject, frames, units, budget }: Setting): Attached {
  const drawings: Drawing[] = [],
    notes = new Set<string>();
  const draw = ({ id, callout, faces }: Request, index: number): number => {
    const label = calloutLabel(callout),
      which = `The band ${label} on ${describeObject(owner)}`;
    let [worst, isCoarse] = [0, false];
    for (const frame of frames) {
      const scaled = scaleCallout(callout, 1 / frame.scale);
      const { figures, tolerance, failures } = zonePicture(placedIn(subject, frame), scaled, faces, budget / frames.length);
      drawings.push({ owner, figures, label, block: frame.block, band: { id, index } });
      if (failures.length) notes.add(`${which} is stored whole, but ${describeFailures(failures)}.`);
      else if (!figures.length) notes.add(`${which} is stored, but the object has no extent to draw it on.`);
      worst = Math.max(worst, tolerance * frame.scale);
      isCoarse ||= tolerance > DRAWING_SHARE * narrowestWidth(scaled);
    }
    if (isCoarse) {
      notes.add(`${which} is too thin to mesh to a twentieth of its width, and is drawn within ${formatLength(worst, units, 2)}.`);
    }
    return worst;
  };

  const allFaces = owner.geometry.type === 'brep' ? [...owner.geometry.faces.keys()] : [0];
  const taken = new Set(requests.flatMap(({ faces }) => faces ?? allFaces));
  const bands: Band[] = [],
    replaced: string[] = [],
    untouched: string[] = [];
  const nominalAt = memoized((transform: Transform) => new Nominal([{ geometry: subject.geometry, transform }]));
  // An even scale stands for the instances, since a band's lengths hold as placed.
  const transform = frames[0].transform ?? (frames[0].scale === 1 ? IDENTITY : scaling(frames[0].scale));
  for (const band of readBands(owner)) {
    const site = (): BandSite => ({
      object: owner,
      transform,
      path: frames[0].instances ?? [],
      nominal: nominalAt(transform),
      firstPart: 0,
      units,
    });
    const current = band.faces && taken.size < allFaces.length ? renumbered(band, site()) : band;
    if (current?.faces?.length !== band.faces?.length) {
      notes.add(
        `Faces of ${describeObject(owner)} have been edited since they got the band ${calloutLabel(band.callout)}, which was taken off them.`,
      );
    }
    const rest = current && taken.size < allFaces.length ? remainderOf(current, taken, allFaces) : undefined;
    (rest === band ? untouched : replaced).push(band.id);
    if (rest && rest !== band) draw({ ...rest, callout: calloutIn(rest, units) }, bands.length);
    if (rest) bands.push(rest);
  }
  const summaries = requests.map((request): BandSummary => {
    const { id, callout, faces, comment } = request;
    const drawnWithin = draw(request, bands.length);
    let netSlack = 0;
    const nets = frames.flatMap(({ scale, transform, instances }): BandNets[] => {
      const enclosed = encloseZone(subject, scaleCallout(callout, 1 / scale), { faces, transform });
      netSlack = Math.max(netSlack, enclosed.slack * scale);
      return enclosed.nets.map((pair) => ({ ...pair, ...(instances && { instances }) }));
    });
    const marks = faces?.map((face) => markFace(nominalAt(IDENTITY), face));
    bands.push({ id, units, callout, ...(faces && { faces, marks }), ...(comment && { comment }), nets });
    const [lower, upper] = zoneLimits(callout);
    return { label: calloutLabel(callout), callout, ...(faces && { faces }), lower, upper, netSlack, drawnWithin };
  });
  return { object: withBands(owner, bands), summaries, replaced, untouched, drawings, notes: [...notes] };
}

/** A band's inner and outer interval nets: those stored, or for a mesh one interval triangle of degree 1 for each of its own. */
export function bandNets(model: Model, object: ModelObject, band: Band): readonly BandNets[] {
  if (object.geometry.type !== 'mesh') return band.nets;
  const subject = subjectOf(object.geometry);
  return bandFrames(model)(object).flatMap((frame) => {
    const nets = meshNets(placedIn(subject, frame).geometry as Mesh, scaleCallout(calloutIn(band, model.units), 1 / frame.scale));
    return frame.instances ? nets.map((pair) => ({ ...pair, instances: frame.instances })) : nets;
  });
}
