/** Whether a stored band still lies on what it was made for, and where that went. Other tools renumber and edit faces, and keep user text. */
import { InputError } from '../errors.js';
import { curveDomain } from '../geometry/domain.js';
import { curvePoint } from '../geometry/evaluate.js';
import { IDENTITY, compose, determinant, scaling, transformPoint } from '../geometry/transform.js';
import type { Point, Transform } from '../geometry/types.js';
import { addScaled, pointAt } from '../geometry/vector.js';
import { memoized } from '../memoized.js';
import { calloutIn, type Band, type BandNets, type FaceMarks } from '../model/bands.js';
import { calloutLabel, narrowestWidth, zoneLimits } from '../model/callout.js';
import type { Placement } from '../model/placement.js';
import { BOUND_KEY, recordedLength } from '../model/records.js';
import { unitScale, type Units } from '../model/units.js';
import { sameData } from '../proof/compare.js';
import { spreadIndices } from './fit/motion.js';
import { Nominal, partCount, type Measurable } from './nearest/nominal.js';

const MARKS = 8;
const SAMPLES = 1000;

/** One copy of a banded object, whose parts in the nominal begin at `firstPart`. */
export interface BandSite extends Pick<Placement, 'object' | 'transform'> {
  /** The ids of the instances that place it. */
  path: readonly string[];
  nominal: Nominal;
  firstPart: number;
  units: Units;
}

const spread = <T>(all: readonly T[], most: number): T[] => spreadIndices(all.length, most).map((at) => all[at]);

/** Points of a face, by which it is known again. Its nets cover its whole surface, which other faces may share. */
export function markFace(own: Nominal, face: number): FaceMarks {
  return { face, points: spread(own.samplesOf(face, own.size / 16), MARKS).flat() };
}

type Likeness = 'same' | 'turned over' | 'changed';

class Trace {
  private readonly nets: BandNets[];
  private readonly width: number;
  private readonly shift: number;
  private readonly leeway: number;
  private readonly placing: Transform;
  private readonly samplesOf = memoized((face: number) => {
    const { nominal, firstPart } = this.site;
    return spread(nominal.samplesOf(firstPart + face, nominal.size / 16), SAMPLES);
  });

  /** `factor` takes the band's units to the model's. */
  constructor(
    private readonly band: Band,
    private readonly site: BandSite,
    factor: number,
  ) {
    const callout = calloutIn(band, site.units);
    const [lower, upper] = zoneLimits(callout);
    const path = site.path.join();
    this.nets = band.nets.filter(({ instances }) => !instances || instances.join() === path);
    [this.width, this.shift] = [callout.width, (lower + upper) / 2];
    this.leeway = narrowestWidth(callout) / 100 + (recordedLength(site.object.userText, BOUND_KEY) ?? 0);
    this.placing = compose(site.transform, scaling(factor));
  }

  /** Tells how faces lie to the centres of these nets, by the faces' own points: a parametrisation may have changed. */
  private comparer(nets: readonly BandNets[]): { likeness(faces: readonly number[]): Likeness; isFilledBy(face: number): boolean } {
    const { shift, width, leeway, site } = this;
    const { nominal, firstPart } = site;
    const { geometry } = site.object;
    const transform = nets[0].instances ? IDENTITY : this.placing;
    const radius = nets.reduce((most, { outer }) => Math.max(most, outer.radii![0]), 0) * Math.cbrt(Math.abs(determinant(transform)));
    const reach = leeway + Math.abs(radius - width / 2) * (1 + (2 * Math.abs(shift)) / width);
    const centres = memoized(() => new Nominal(nets.map(({ outer: { radii, ...net } }) => ({ geometry: net, transform, sideless: true }))));
    const gapAt = (point: Point): number => centres(0).nearest(...point).distance;
    const isStored = (face: number): boolean => {
      const shape = geometry.type === 'brep' ? geometry.faces[face].surface : geometry;
      return (
        !shift && 'points' in shape && sameData(transform, site.transform) && nets.some(({ outer }) => sameData(outer.points, shape.points))
      );
    };
    return {
      likeness: (faces) => {
        const open = faces.filter((face) => !isStored(face));
        const samples = open.flatMap((face) =>
          spread(this.samplesOf(face), Math.ceil(SAMPLES / open.length)).map((point) => ({ face, point })),
        );
        if (samples.some(({ point }) => Math.abs(gapAt(point) - Math.abs(shift)) > reach)) return 'changed';
        const turned = samples.filter(({ face, point }) => {
          const normal = shift ? nominal.nearestOn(firstPart + face, ...point).normal : undefined;
          return normal && gapAt(addScaled(point, normal, shift)) > Math.abs(shift);
        });
        return 2 * turned.length > samples.length ? 'turned over' : 'same';
      },
      isFilledBy: (face) =>
        [...nets.keys()]
          .flatMap((part) => spread(centres(0).samplesOf(part, Infinity), MARKS))
          .every((point) => nominal.nearestOn(firstPart + face, ...point).distance <= reach + Math.abs(shift)),
    };
  }

  /** The face that is now what this one was. Undefined if there is none, or no telling which. */
  faceNow(face: number): number | undefined {
    const { nominal, firstPart, object } = this.site;
    const nets = this.nets.filter((pair) => pair.face === face);
    const numbers = this.band.marks?.find((entry) => entry.face === face)?.points ?? [];
    const marks = Array.from({ length: numbers.length / 3 }, (_, i) => transformPoint(this.placing, pointAt(numbers, i)));
    const compare = nets.length ? this.comparer(nets) : undefined;
    const fits = (other: number): boolean =>
      marks.every((mark) => nominal.nearestOn(firstPart + other, ...mark).distance <= this.leeway) &&
      (compare?.likeness([other]) ?? 'same') === 'same';
    const count = partCount(object.geometry as Measurable);
    if (face < count && fits(face)) return face;
    const others = Array.from({ length: count }, (_, other) => other).filter(
      (other) => fits(other) && (marks.length || compare?.isFilledBy(other)),
    );
    return others.length === 1 ? others[0] : undefined;
  }

  wholeNow(): Likeness {
    const { nets, site, band } = this;
    if (!nets.length) return 'same';
    const { outer, instances } = nets[0];
    if (outer.type === 'curve' && band.callout.endWidth !== undefined) {
      // A little way along, since a closed curve's start is its end too.
      const [from, to] = curveDomain(outer);
      const early = transformPoint(instances ? IDENTITY : this.placing, curvePoint(outer, from + (to - from) / 1000));
      const { share, distance } = site.nominal.nearestOn(site.firstPart, ...early);
      return share > 0.05 && distance < this.width + Math.abs(this.shift) ? 'turned over' : 'same';
    }
    return this.comparer(nets).likeness(Array.from({ length: partCount(site.object.geometry as Measurable) }, (_, face) => face));
  }
}

/** An object that was brought into a file with other units may have been scaled, or not. */
function tracesOf(band: Band, site: BandSite): Trace[] {
  const factor = band.units === 'none' || site.units === 'none' ? 1 : unitScale(band.units, site.units);
  return [...new Set([factor, 1])].map((each) => new Trace(band, site, each));
}

/** For each of the band's faces, its number now. A face that was edited has none. */
export function facesNow(band: Band, site: BandSite): (number | undefined)[] {
  const traces = tracesOf(band, site);
  return band.faces!.map((face) => traces.reduce<number | undefined>((found, trace) => found ?? trace.faceNow(face), undefined));
}

/** Of a band on a whole object, which holds for whatever shape that has. Throws if its zone would now lie the other way round. */
export function isOnSameShape(band: Band, site: BandSite): boolean {
  const found = tracesOf(band, site).map((trace) => trace.wholeNow());
  if (!found.includes('turned over')) return found.includes('same');
  throw new InputError(
    `it has been reversed since it was annotated, which turns the zone ${calloutLabel(band.callout)} round: annotate it again`,
  );
}
