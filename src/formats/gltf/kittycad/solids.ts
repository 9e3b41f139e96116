/** The topology of KITTYCAD's solids. */
import { createHash } from 'node:crypto';
import { InputError, within } from '../../../errors.js';
import { curveEnds, type BareEdge, type BareSolid } from '../../../geometry/trimming/bare.js';
import type { Carrier } from '../../../geometry/trimming/charts/chart.js';
import type { Curve, NurbsCurve, Point } from '../../../geometry/types.js';
import { validateNumbers } from '../../../geometry/validate.js';
import { distance } from '../../../geometry/vector.js';
import { toZUp } from '../frames.js';
import { demandSchema } from '../structure.js';
import { edgeCurve, onDemand, readCarrier, readCurveNet } from './geometry.js';
import type { KittycadJson, Reference } from './types.js';

/** Of faces, loops and edges, over all solids. References can multiply a short file many times over. */
const MOST_USES = 2_000_000;

export function checkKittycad(data: KittycadJson): void {
  demandSchema('gltf-kittycad', data);
  const refer = <T>(from: string, entries: readonly T[] = [], to: keyof KittycadJson, indices: (entry: T) => unknown[]): void =>
    entries.forEach((entry, at) => {
      const missing = indices(entry).find((index) => typeof index === 'number' && index >= (data[to]?.length ?? 0));
      if (missing !== undefined) throw new InputError(`${from}[${at}] names ${to}[${missing}], which is not there`);
    });
  const targets = (references: readonly (Reference | null)[] = []): unknown[] => references.map((reference) => reference?.[0]);
  refer('solids', data.solids, 'shells', ({ shells }) => targets(shells));
  refer('shells', data.shells, 'faces', ({ faces }) => targets(faces));
  refer('faces', data.faces, 'surfaces', ({ surface }) => targets([surface]));
  refer('faces', data.faces, 'loops', ({ loops }) => targets(loops));
  refer('loops', data.loops, 'edges', ({ edges }) => targets(edges));
  refer('edges', data.edges, 'curves3D', ({ curve }) => targets([curve]));
  refer('edges', data.edges, 'vertices', ({ start, end }) => [start, end]);
  validateNumbers((data.vertices ?? []).flat(), 'a coordinate of a vertex');
  const total = (references: readonly Reference[] = [], sizes: number[]): number =>
    references.reduce((sum, [index]) => sum + 1 + sizes[index], 0);
  const ofLoops = (data.loops ?? []).map(({ edges }) => edges.length);
  const ofFaces = (data.faces ?? []).map(({ loops }) => total(loops, ofLoops));
  const ofShells = (data.shells ?? []).map(({ faces }) => total(faces, ofFaces));
  if (
    total(
      data.solids?.flatMap(({ shells }) => shells),
      ofShells,
    ) > MOST_USES
  ) {
    throw new InputError(`its solids have more than ${MOST_USES} faces, loops and edges`);
  }
}

const isReversed = (...references: Reference[]): boolean => references.filter(([, sense]) => sense === -1).length % 2 === 1;

/** Reads the extension's entries once each, so that what shares an entry shares an object. */
export class SolidReader {
  readonly carrier: (index: number) => Carrier;
  readonly net: (index: number) => NurbsCurve | undefined;

  constructor(private readonly data: KittycadJson) {
    this.carrier = onDemand('surfaces', data.surfaces, readCarrier);
    this.net = onDemand('curves3D', data.curves3D, ({ nurbs }) => nurbs && readCurveNet(nurbs));
  }

  /** The extension's indices of a solid's faces and edges, in the order that its Brep has them. */
  members(solid: number): { faces: number[]; edges: number[] } {
    const { faces = [], loops = [] } = this.data;
    const used = this.faceUses(solid).map(([[face]]) => face);
    const edges = used
      .flatMap((face) => faces[face].loops ?? [])
      .flatMap(([loop]) => loops[loop].edges)
      .flatMap((edge) => edge?.[0] ?? []);
    return { faces: used, edges: [...new Set(edges)].sort((a, b) => a - b) };
  }

  /** From its start to its end. Where its vertices contradict its sense, they are believed. */
  edge(index: number): { curve: Curve; reversed: boolean } {
    const { curve: reference, start, end, t } = this.data.edges![index];
    const ends = typeof start === 'number' && typeof end === 'number' ? [start, end].map((vertex) => this.vertex(vertex)) : [];
    const net = this.net(reference[0]);
    const running = (reversed: boolean): { curve: Curve; reversed: boolean } =>
      within(`edges[${index}]`, () => ({ curve: edgeCurve(this.data.curves3D![reference[0]], net, t, reversed, ends), reversed }));
    const stated = running(isReversed(reference));
    const gap = (points: Point[]): number => ends.reduce((sum, point, i) => sum + distance(point, points[i]), 0);
    const isBackwards = start !== end && gap(curveEnds(stated.curve).reverse()) < 0.1 * gap(curveEnds(stated.curve));
    return isBackwards ? running(!stated.reversed) : stated;
  }

  bare(solid: number): BareSolid {
    const { faces = [], loops = [], edges = [] } = this.data;
    const indices = this.members(solid).edges;
    const edgeNumbers = new Map(indices.map((edge, i) => [edge, i]));
    const vertexNumbers = new Map<number, number>();
    const numbered = (vertex: number): number => vertexNumbers.get(vertex) ?? vertexNumbers.set(vertex, vertexNumbers.size).size - 1;
    const bareEdges = indices.map((index): BareEdge => {
      const { start, end } = edges[index];
      const hasEnds = typeof start === 'number' && typeof end === 'number';
      return { curve: this.edge(index).curve, ...(hasEnds && { vertices: [numbered(start), numbered(end)] }) };
    });
    const bareFaces = this.faceUses(solid).map(([face, shell]) => {
      const { surface, loops: bounds = [] } = faces[face[0]];
      // KITTYCAD's loops run anticlockwise about the face's normal, and trims about the surface's.
      const uses = bounds.map((loop) => {
        const list = loops[loop[0]].edges.flatMap((edge) =>
          edge ? { edge: edgeNumbers.get(edge[0])!, reversed: isReversed(edge, loop, surface) } : [],
        );
        return isReversed(loop, surface) ? list.reverse() : list;
      });
      return { carrier: this.carrier(surface[0]), reversed: isReversed(surface, face, shell), loops: uses.filter(({ length }) => length) };
    });
    return { vertices: [...vertexNumbers.keys()].map((vertex) => this.vertex(vertex)), edges: bareEdges, faces: bareFaces };
  }

  private vertex(index: number): Point {
    return toZUp(this.data.vertices![index]);
  }

  private faceUses(solid: number): [face: Reference, shell: Reference][] {
    return this.data.solids![solid].shells.flatMap((shell) =>
      this.data.shells![shell[0]].faces.map((face): [Reference, Reference] => [face, shell]),
    );
  }
}

/** Of the numbers as they were read, so that another tool may save the JSON in its own way. */
export function digestOf(solid: BareSolid): string {
  return createHash('sha256')
    .update(JSON.stringify(solid, (_, value) => (value instanceof Float64Array ? [...value] : value)))
    .digest('hex');
}
