/** A Brep against the body that an exchange file made of it: the same faces, loops, edges and vertices, each within the bound. */
import { InputError } from '../errors.js';
import { endsCutOut, isBounded } from '../geometry/exchange/paths.js';
import { alignedCurve, mended, type Mending } from '../geometry/exchange/mending.js';
import { loopsOn, type Sides } from '../geometry/exchange/sides.js';
import type { Body, Shell } from '../geometry/exchange/types.js';
import { bezierCurve } from '../geometry/spline/net.js';
import { determinant } from '../geometry/transform.js';
import { transformCurve } from '../geometry/transform-shape.js';
import type { Brep, Curve } from '../geometry/types.js';
import { regionOf } from './angle/region.js';
import { sumOf } from './bound.js';
import { WorstPart, type Comparison } from './compare.js';
import { compareWithCarrier, compareWithPath, type ConversionOptions } from './converted.js';
import { prove } from './prover.js';

/** A one-to-one match that grows as the loops are walked. */
class Matching {
  readonly pairs = new Map<number, number>();
  private readonly taken = new Set<number>();

  add(source: number, result: number): boolean {
    if (this.pairs.has(source)) return this.pairs.get(source) === result;
    this.pairs.set(source, result);
    return this.taken.size < this.taken.add(result).size;
  }
}

/** Each solid with its voids, and each open shell, in no order. */
function describeShells(shells: readonly Shell[]): string {
  const groups: string[][] = [];
  for (const { kind, faces } of shells) {
    const text = `${kind} ${faces.toSorted((a, b) => a - b)}`;
    if (kind === 'void') groups.at(-1)!.push(text);
    else groups.push([text]);
  }
  return String(groups.map((group) => group.sort().join(' & ')).sort());
}

/** Throws an `InputError` if they differ in anything but distance. */
export function compareWithBody(given: Brep, sides: Sides, body: Body, options: ConversionOptions, mending?: Mending): Comparison {
  const { collapsed = [], joined = [] } = mending ?? {};
  const named = [...collapsed, ...joined.flatMap(([edge, onto]) => [edge, onto])];
  if (!named.every((edge) => given.edges[edge])) throw new InputError('its record names an edge that the source does not have');
  const { brep: source, vertexOf } = mended(given, mending);
  const { applied } = options;
  if (body.faces.length !== source.faces.length) {
    throw new InputError(`it has ${body.faces.length} faces, and the source has ${source.faces.length}`);
  }
  if (describeShells(body.shells) !== describeShells(sides.shells)) throw new InputError('its faces make other solids or shells');
  const [edges, vertices] = [new Matching(), new Matching()];
  const worst = new WorstPart(options);
  const mirror = applied && determinant(applied) < 0 ? -1 : 1;
  source.faces.forEach((face, i) =>
    worst.include(`face ${i}`, (own) => {
      const { carrier, reversed, loops } = body.faces[i];
      const { facing, ...comparison } = compareWithCarrier(face.surface, carrier, { ...own, region: regionOf([face]) });
      if (sides.signs[i] * mirror * facing !== (reversed ? -1 : 1)) throw new InputError('it is turned round');
      const expected = loopsOn(face, facing);
      const isSame =
        loops.length === expected.length &&
        loops.every(
          (loop, k) =>
            loop.length === expected[k].length &&
            loop.every((use, at) => use.reversed === expected[k][at].reversed && edges.add(expected[k][at].edge, use.edge)),
        );
      if (!isSame) throw new InputError('it has other loops');
      return comparison;
    }),
  );
  for (const [index, other] of edges.pairs) {
    worst.include(`edge ${index}`, (own) => {
      const [{ curve, vertices: ends }, { path, reversed, vertices: otherEnds }] = [source.edges[index], body.edges[other]];
      if (!ends.every((vertex, end) => vertices.add(vertex, otherEnds[end]))) throw new InputError('it joins other vertices');
      const comparison = compareWithPath(curve, path, own);
      const points = otherEnds.map((vertex) => body.vertices[vertex]);
      const isSamePart = isBounded(path) ? !reversed : endsCutOut(applied ? transformCurve(applied, curve) : curve, path, points, reversed);
      if (!isSamePart) throw new InputError('it runs over another part of its curve');
      return comparison;
    });
  }
  const partnerOf = ({ pairs }: Matching, index: number): number => {
    if (!pairs.has(index)) throw new InputError('it has nothing in its place');
    return pairs.get(index)!;
  };
  const atVertex = (curve: Curve, vertex: number, own: ConversionOptions): Comparison => {
    const point = body.vertices[partnerOf(vertices, vertexOf[vertex])];
    return { ...compareWithPath(curve, bezierCurve([point, point]), own), angles: undefined };
  };
  for (const joint of joined) {
    worst.include(`edge ${joint[0]}`, (own) => {
      const [{ curve }, { path }] = [given.edges[joint[1]], body.edges[partnerOf(edges, joint[1])]];
      const apart = prove(curve, alignedCurve(given, joint), { transform: applied }).bound;
      const { bound } = compareWithPath(curve, path, {
        ...own,
        tolerance: own.tolerance && Math.max(own.tolerance - apart, own.tolerance / 2),
      });
      return { bound: sumOf(apart, bound), attained: 0 };
    });
  }
  for (const index of collapsed) {
    worst.include(`edge ${index}`, (own) => atVertex(given.edges[index].curve, given.edges[index].vertices[0], own));
  }
  given.vertices.forEach(({ point }, index) => {
    if (!vertices.pairs.has(vertexOf[index])) return;
    worst.include(`vertex ${index}`, (own) => ({ ...atVertex(bezierCurve([point, point]), index, own), at: undefined }));
  });
  return worst.comparison;
}
