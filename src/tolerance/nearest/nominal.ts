/** Signed distances to the true curves, trimmed faces and meshes of a nominal, in floating point. docs/check.md has the method. */
import { InputError } from '../../errors.js';
import { boxCentre, boxCorners, boxDiagonal, boxOfPoints, looseBox, unionOf } from '../../geometry/box.js';
import { curveBreaks, isCurve, isSurface, surfaceBreaks } from '../../geometry/domain.js';
import { transformPoint } from '../../geometry/transform.js';
import { triangleToSurface } from '../../geometry/triangle/net.js';
import type { Brep, Freeform, Mesh, Point, Transform } from '../../geometry/types.js';
import { add as sum, dot, normalize, subtract } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { memoized } from '../../memoized.js';
import { principalFrame, type Frame } from '../moments.js';
import { outwardMesh, outwardSigns } from '../side.js';
import { addBrep } from './brep-elements.js';
import { addCurve } from './curve-elements.js';
import { addMesh } from './mesh-elements.js';
import { meshSides } from './mesh-sides.js';
import { Search, type Element } from './search.js';
import { surfaceAsBrep } from '../../geometry/surface-brep.js';
import { ElementTree } from './tree.js';

export type Measurable = Freeform | Brep | Mesh;

export interface Body {
  geometry: Measurable;
  transform: Transform;
  /** Of a lone surface whose side is of no interest, which saves finding it. */
  sideless?: boolean;
}

/** A Brep has a part for each face, a mesh for each side, and anything else has one. Parts are numbered through the bodies in order. */
export const partCount = (geometry: Measurable): number =>
  geometry.type === 'brep' ? geometry.faces.length : geometry.type === 'mesh' ? meshSides(geometry).count : 1;

/** What `Nominal.nearest` finds. It is overwritten by the next call. */
export type Contact = Readonly<Pick<Search, 'side' | 'distance' | 'away' | 'part' | 'share' | 'beyond' | 'normal'>>;

/** The nearest point of some of the nominal. Undefined if there is nothing to that. */
export type Finder = (x: number, y: number, z: number) => Contact | undefined;

/** An element faces one of 26 directions if its normal is within 50° of it. Any direction is within 28° of one of those. */
const FACING = Math.cos((50 * Math.PI) / 180);
const headingOf = (key: number): Point => normalize([(key % 3) - 1, (Math.floor(key / 3) % 3) - 1, Math.floor(key / 9) - 1]);

/** Either takes a gigabyte or two. */
const MOST_TRIANGLES = 4_000_000;
const MOST_CURVED_ELEMENTS = 1_000_000;

function refuseElements(count: number): void {
  if (count > MOST_CURVED_ELEMENTS) {
    throw new InputError(`the nominal needs more than ${MOST_CURVED_ELEMENTS} nearly flat pieces: select a part of it`);
  }
}

function fewestElements(geometry: Measurable): number {
  if (isCurve(geometry)) return curveBreaks(geometry).length - 1;
  if (isSurface(geometry)) return surfaceBreaks(geometry).reduce((product, breaks) => product * (breaks.length - 1), 1);
  return geometry.type === 'brep' ? geometry.faces.length + geometry.edges.length : geometry.type === 'mesh' ? 0 : 1;
}

/** What can be told before any work is done. */
export function refuseOversize(bodies: readonly Body[]): void {
  const total = (count: (geometry: Measurable) => number): number => bodies.reduce((all, { geometry }) => all + count(geometry), 0);
  refuseElements(total(memoized(fewestElements)));
  if (total((geometry) => (geometry.type === 'mesh' ? geometry.triangles.length / 3 : 0)) > MOST_TRIANGLES) {
    throw new InputError(`the nominal has more than ${MOST_TRIANGLES} triangles: select a part of it`);
  }
}

const treeOver = (elements: readonly Element[]): ElementTree | undefined => (elements.length ? new ElementTree(elements) : undefined);

export class Nominal {
  /** Work is done relative to this point, since buildings sit far from zero. */
  private readonly origin: Point;
  private readonly elements: Element[] = [];
  private byPart: Map<number, Element[]> | undefined;
  private readonly treeOf = memoized((part: number) => treeOver(this.elementsOf(part)));
  private readonly treeFacing = memoized((key: number) => {
    const heading = headingOf(key);
    return treeOver(this.elements.filter(({ normal }) => normal && dot(normal, heading) > FACING));
  });
  private readonly tree: ElementTree;
  private readonly search: Search;

  /** With `inPlane`, distances to planar curves are taken in their planes. */
  constructor(bodies: readonly Body[], inPlane = false) {
    const boxOf = memoized((geometry: Measurable) => (geometry.type === 'mesh' ? boxOfPoints(geometry.points) : looseBox(geometry)));
    const box = unionOf(
      bodies.map(({ geometry, transform }) =>
        boxOfPoints(boxCorners(boxOf(geometry)).flatMap((corner) => transformPoint(transform, corner))),
      ),
    );
    const origin = (this.origin = boxCentre(box));
    const [signsOf, outwards] = [memoized(outwardSigns), memoized(outwardMesh)];
    let curved = 0;
    let part = 0;
    const keep = (element: Element): void => void this.elements.push(element);
    const add = (element: Element): void => {
      refuseElements(++curved);
      keep(element);
    };
    for (const { geometry, transform: placing, sideless } of bodies) {
      const transform = placing.map((entry, at) => (at < 12 && at % 4 === 3 ? entry - origin[at >> 2] : entry));
      if (geometry.type === 'mesh') addMesh(outwards(geometry), meshSides(geometry).sides, transform, part, keep);
      else if (geometry.type === 'brep') addBrep(geometry, signsOf(geometry), transform, part, add);
      else if (isCurve(geometry)) addCurve(geometry, transform, part, add, inPlane);
      else {
        addBrep(
          surfaceAsBrep(geometry.type === 'triangle' ? triangleToSurface(geometry) : geometry),
          sideless ? [1] : signsOf(geometry),
          transform,
          part,
          add,
        );
      }
      part += partCount(geometry);
    }
    if (!this.elements.length) throw new InputError('the nominal has no face, curve or triangle to measure against');
    this.tree = new ElementTree(this.elements);
    this.search = new Search(1e-12 * boxDiagonal(box));
  }

  nearest(x: number, y: number, z: number): Contact {
    return this.nearestIn(this.tree, x, y, z);
  }

  /** On one part, whatever else is nearer. A part with no extent stands for the whole. */
  nearestOn(part: number, x: number, y: number, z: number): Contact {
    const tree = this.treeOf(part);
    if (!tree) return this.nearest(x, y, z);
    const search = this.nearestIn(tree, x, y, z);
    search.part = part;
    return search;
  }

  /** On the parts that are taken, whatever else is nearer. */
  among(takes: (part: number) => boolean): Finder {
    const tree = treeOver(this.elements.filter(({ part }) => takes(part)));
    return (x, y, z) => {
      const search = tree && this.nearestIn(tree, x, y, z);
      if (search && !takes(search.part)) search.part = search.element!.part;
      return search;
    };
  }

  /** On what faces roughly along a unit vector. At an edge, the side is that of the face that does. */
  nearestFacing(direction: Point, x: number, y: number, z: number): Contact | undefined {
    const least = Math.tan(Math.PI / 8) * Math.max(...direction.map(Math.abs));
    const tree = this.treeFacing(
      direction.reduce((key, value, c) => key + 3 ** c * (1 + (Math.abs(value) > least ? Math.sign(value) : 0)), 0),
    );
    const search = tree && this.nearestIn(tree, x, y, z);
    if (!search) return undefined;
    search.part = search.element!.part;
    search.sideFrom(search.normal!);
    return search;
  }

  private elementsOf(part: number): Element[] {
    return (this.byPart ??= groupBy(this.elements, (element) => [element.part])).get(part) ?? [];
  }

  /** False for a part with no extent. */
  has(part: number): boolean {
    return this.elementsOf(part).length > 0;
  }

  /** Roughly how wide a face is, across its length. */
  breadthOf(part: number): number {
    const samples = this.samplesOf(part, Infinity);
    const { origin, axes } = principalFrame(Float64Array.from(samples.flat()));
    return 2 * samples.reduce((most, point) => Math.max(most, Math.abs(dot(axes[1], subtract(point, origin)))), 0);
  }

  /** Points that lie on a part and along its edges, about `spacing` apart. None if it has no extent. */
  samplesOf(part: number, spacing: number): Point[] {
    const samples: Point[] = [];
    for (const element of this.elementsOf(part)) element.sample(spacing, (point) => samples.push(sum(point, this.origin)));
    return samples;
  }

  /** The area of a face, or the length of a curve, roughly. */
  extentOf(part: number): number {
    let extent = 0;
    for (const element of this.elementsOf(part)) element.weigh(this.size / 30, (_, weight) => (extent += weight));
    return extent;
  }

  /** The diagonal of a box around these parts, or all. Unlike `size`, it leaves out what is trimmed away. */
  sizeOf(takes: (part: number) => boolean = () => true): number {
    const points: number[] = [];
    const taken = this.elements.filter(({ part }) => takes(part));
    const stride = Math.ceil(taken.length / 5000);
    for (let at = 0; at < taken.length; at += stride) taken[at].sample(Infinity, (point) => points.push(...point));
    return boxDiagonal(boxOfPoints(points));
  }

  private nearestIn(tree: ElementTree, x: number, y: number, z: number): Search {
    const { search, origin } = this;
    tree.visit(search.start(x - origin[0], y - origin[1], z - origin[2]));
    search.element!.settle(search);
    return search;
  }

  /** At least its diagonal: a large flat face counts untrimmed. */
  get size(): number {
    return boxDiagonal(this.tree.box);
  }

  /** Roughly, the centroid and principal axes that points spread evenly over it would have, and their box's diagonal. */
  frame(): Frame & { size: number } {
    const [points, weights]: number[][] = [[], []];
    const spacing = this.size / 60;
    const keep = (point: Point, weight: number): void => {
      points.push(...sum(point, this.origin));
      weights.push(weight);
    };
    for (const element of this.elements) element.weigh(spacing, keep);
    return { ...principalFrame(Float64Array.from(points), weights), size: boxDiagonal(boxOfPoints(points)) };
  }
}
