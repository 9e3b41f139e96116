/** One object's geometry as triangles, lines or points, before it is placed and packed. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { boxCentre, boxOfPoints } from '../../geometry/box.js';
import { isCurve } from '../../geometry/domain.js';
import type { Brep, Curve, Freeform, Mesh, PointCloud } from '../../geometry/types.js';
import { weldPoints } from '../../geometry/weld.js';
import { denseCurve, carriersOf, sampleDifferences } from '../../mesh/deviation.js';
import { joinMeshes, tessellate, tessellateCurve, type FaceFailure, type MeshOptions } from '../../mesh/index.js';
import { DEVIATION_COLORS } from '../../model/deviation-colors.js';
import { meshSides } from '../../tolerance/nearest/mesh-sides.js';
import { COVERAGE_COLORS, type Shape } from './scene-data.js';

export interface Drawn {
  kind: Shape['kind'];
  points: Float64Array;
  indices?: Uint32Array;
  outline?: Uint32Array;
  normals?: Float32Array;
  colors?: Uint8Array;
  /** Three a point: from the source to it. NaN on a face that is unchanged. */
  differences?: Float64Array;
  /** Three a point: from the nominal to it. */
  shifts?: Float64Array;
  failures?: FaceFailure[];
}

/** More points than this in one place are a pole. */
const POLE_CROWD = 5;

/** The sides that only one triangle has. Faces are not welded, so these are their edges, seams and creases. */
function outlineOf({ points, triangles }: Mesh): Uint32Array {
  const count = points.length / 3,
    open = new Set<number>();
  const firsts = weldPoints(points),
    crowds = new Uint32Array(count);
  for (const first of firsts) crowds[first]++;
  // Each triangle at a pole has a point of its own there, and would be outlined.
  const corners = triangles.map((point) => (crowds[firsts[point]] > POLE_CROWD ? firsts[point] : point));
  corners.forEach((from, side) => {
    const to = corners[side % 3 === 2 ? side - 2 : side + 1];
    if (!open.delete(to * count + from)) open.add(from * count + to);
  });
  return Uint32Array.from([...open].flatMap((key) => [Math.floor(key / count), key % count]));
}

export function drawCurve(curve: Curve, chordTolerance: number, source?: Freeform): Drawn {
  const { points, parameters } = (source ? denseCurve : tessellateCurve)(curve, chordTolerance);
  const indices = Uint32Array.from({ length: 2 * parameters.length - 2 }, (_, i) => (i + 1) >> 1);
  return { kind: 'lines', points, indices, differences: source && sampleDifferences(source, curve, parameters) };
}

const coverageColors = (areUnmeasured: readonly boolean[]): Uint8Array =>
  new Uint8Array(3 * areUnmeasured.length).map(
    (_, at) => COVERAGE_COLORS[areUnmeasured[Math.floor(at / 3)] ? 'unmeasured' : 'other'][at % 3],
  );

/** Each side gets points of its own, so that its colour ends at its creases. */
export function withSidesPainted(mesh: Mesh, unmeasured: ReadonlySet<number>): Mesh {
  const { sides, count } = meshSides(mesh);
  const [ranks, kept, areUnmeasured] = [new Map<number, number>(), [] as number[], [] as boolean[]];
  const triangles = mesh.triangles.map((point, at) => {
    const side = sides[Math.floor(at / 3)];
    if (!ranks.has(point * count + side)) {
      ranks.set(point * count + side, kept.push(point) - 1);
      areUnmeasured.push(unmeasured.has(side));
    }
    return ranks.get(point * count + side)!;
  });
  const points = new Float64Array(3 * kept.length).map((_, at) => mesh.points[3 * kept[Math.floor(at / 3)] + (at % 3)]);
  return { type: 'mesh', points, triangles, colors: coverageColors(areUnmeasured) };
}

/** With a source, which must have the same parameters, the differences from it are sampled too. */
export function drawExact(shape: Freeform | Brep, options: MeshOptions, source?: Freeform | Brep, unmeasured?: ReadonlySet<number>): Drawn {
  const before = source && carriersOf(source),
    after = carriersOf(shape);
  if (isCurve(shape)) {
    const drawn = drawCurve(shape, options.chordTolerance / 4, before?.[0]);
    return unmeasured ? { ...drawn, colors: coverageColors(new Array<boolean>(drawn.points.length / 3).fill(true)) } : drawn;
  }
  const { meshes, failures } = tessellate(shape, options);
  const mesh = joinMeshes(meshes),
    differences = before && new Float64Array(mesh.points.length);
  let filled = 0;
  for (const { face, parameters, points } of before ? meshes : []) {
    const own = sampleDifferences(before![face], after[face], parameters);
    differences!.set(own.some(Boolean) ? own : own.fill(NaN), filled);
    filled += points.length;
  }
  return {
    kind: 'faces',
    points: mesh.points,
    indices: mesh.triangles,
    normals: mesh.normals,
    outline: outlineOf(mesh),
    colors:
      unmeasured && coverageColors(meshes.flatMap(({ face, points }) => new Array<boolean>(points.length / 3).fill(unmeasured.has(face)))),
    differences,
    failures,
  };
}

function pick<T extends Float64Array | Float32Array | Uint8Array>(values: T, kept: ArrayLike<number>): T {
  return values.slice(0, 3 * kept.length).map((_, i) => values[3 * kept[Math.floor(i / 3)] + (i % 3)]) as T;
}

function keepPoints(drawn: Drawn, kept: ArrayLike<number>): Drawn {
  const { points, normals, colors } = drawn;
  return { ...drawn, points: pick(points, kept), normals: normals && pick(normals, kept), colors: colors && pick(colors, kept) };
}

/** Past `most` triangles it is simplified. The points that stay are not moved. */
export async function drawMesh({ points, triangles, normals, colors }: Mesh, most: number): Promise<Drawn> {
  const whole: Drawn = { kind: 'faces', points, indices: triangles, normals, colors };
  if (triangles.length <= 3 * most) return whole;
  await MeshoptSimplifier.ready;
  const centre = boxCentre(boxOfPoints(points)),
    near = Float32Array.from(points, (value, i) => value - centre[i % 3]);
  let [indices] = MeshoptSimplifier.simplify(triangles, near, 3, 3 * most, 0.002, ['LockBorder']);
  // Unwelded triangles, as scanners save them, have no sides to collapse.
  if (indices.length > 6 * most) [indices] = MeshoptSimplifier.simplifySloppy(triangles, near, 3, null, 3 * most, 1);
  const ranks = new Map<number, number>();
  indices = indices.map((index) => ranks.get(index) ?? ranks.set(index, ranks.size).size - 1);
  return keepPoints({ ...whole, indices }, [...ranks.keys()]);
}

/** Past `most` points they are thinned evenly, but those outside their zone are thinned apart, so that a few never vanish. */
export function drawPoints({ points, colors }: PointCloud, most: number): Drawn {
  const whole: Drawn = { kind: 'points', points, colors };
  if (points.length <= 3 * most) return whole;
  const inside: number[] = [],
    outside: number[] = [],
    alarms = [DEVIATION_COLORS.below, DEVIATION_COLORS.above];
  const isOutside = (i: number): boolean => !!colors && alarms.some((color) => color.every((value, c) => value === colors[3 * i + c]));
  for (let i = 0; 3 * i < points.length; i++) (isOutside(i) ? outside : inside).push(i);
  const thinned = (all: number[], count: number): number[] =>
    all.length <= count ? all : Array.from({ length: count }, (_, k) => all[Math.floor((k * all.length) / count)]);
  const kept = thinned(outside, Math.max(Math.ceil(most / 2), Math.floor((3 * most * outside.length) / points.length)));
  return keepPoints(whole, [...kept, ...thinned(inside, most - kept.length)]);
}
