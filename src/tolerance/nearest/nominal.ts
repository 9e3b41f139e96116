/** Signed distances to the true curves, trimmed faces and meshes of a nominal, in floating point. docs/check.md has the method. */
import { InputError } from '../../errors.js';
import { boxCentre, boxCorners, boxDiagonal, boxOfPoints, looseBox, unionOf } from '../../geometry/box.js';
import { curveBreaks, isCurve, isSurface, surfaceBreaks } from '../../geometry/domain.js';
import { transformPoint } from '../../geometry/transform.js';
import { triangleToSurface } from '../../geometry/triangle/net.js';
import type { Brep, Freeform, Mesh, Point, Transform } from '../../geometry/types.js';
import { add as sum } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { principalFrame, type Frame } from '../moments.js';
import { outwardMesh, outwardSigns } from '../side.js';
import { addBrep } from './brep-elements.js';
import { addCurve } from './curve-elements.js';
import { addMesh } from './mesh-elements.js';
import { Search, type Element } from './search.js';
import { surfaceAsBrep } from '../../geometry/surface-brep.js';
import { ElementTree } from './tree.js';

export type Measurable = Freeform | Brep | Mesh;

export interface Body {
  geometry: Measurable;
  transform: Transform;
}

/** A Brep has a part for each face, and anything else has one. Parts are numbered through the bodies in order. */
export const partCount = (geometry: Measurable): number => (geometry.type === 'brep' ? geometry.faces.length : 1);

/** What `Nominal.nearest` finds. It is overwritten by the next call. */
export type Contact = Readonly<Pick<Search, 'side' | 'distance' | 'away' | 'part' | 'share' | 'beyond'>>;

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

export class Nominal {
  /** Work is done relative to this point, since buildings sit far from zero. */
  private readonly origin: Point;
  private readonly elements: Element[] = [];
  /** Each part's elements lie together, from the first index up to the second. */
  private readonly ranges = new Map<number, [number, number]>();
  private readonly treeOf = memoized((part: number) => new ElementTree(this.elements.slice(...this.ranges.get(part)!)));
  private readonly tree: ElementTree;
  private readonly search: Search;

  constructor(bodies: readonly Body[]) {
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
    const keep = (element: Element, owner = part): void => {
      const end = this.elements.push(element);
      (this.ranges.get(owner) ?? this.ranges.set(owner, [end - 1, end]).get(owner)!)[1] = end;
    };
    const add = (element: Element, owner = part): void => {
      refuseElements(++curved);
      keep(element, owner);
    };
    for (const { geometry, transform: placing } of bodies) {
      const transform = placing.map((entry, at) => (at < 12 && at % 4 === 3 ? entry - origin[at >> 2] : entry));
      if (geometry.type === 'mesh') addMesh(outwards(geometry), transform, part, keep);
      else if (geometry.type === 'brep') addBrep(geometry, signsOf(geometry), transform, part, add);
      else if (isCurve(geometry)) addCurve(geometry, transform, part, add);
      else {
        addBrep(
          surfaceAsBrep(geometry.type === 'triangle' ? triangleToSurface(geometry) : geometry),
          signsOf(geometry),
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
    if (!this.ranges.has(part)) return this.nearest(x, y, z);
    const search = this.nearestIn(this.treeOf(part), x, y, z);
    search.part = part;
    return search;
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
