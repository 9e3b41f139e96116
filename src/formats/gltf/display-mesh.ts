/** The ordinary mesh that a viewer shows in place of an exact object. */
import { InputError } from '../../errors.js';
import { boxCentre, boxDiagonal, boxOfPoints, unionOf } from '../../geometry/box.js';
import { isCurve } from '../../geometry/domain.js';
import type { Color, Mesh, Point } from '../../geometry/types.js';
import { norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import { defaultChordTolerance, describeFailures, joinMeshes, tessellate, tessellateCurve } from '../../mesh/index.js';
import type { Geometry } from '../../model/model.js';
import { toLinear } from './colors.js';
import { toYUp } from './frames.js';
import { groupBy } from '../../groups.js';
import { MODE } from './primitives.js';

export interface Look {
  /** Absent if neither the object nor its layer has one. */
  color?: Color;
  opacity: number;
}

/** In metres with Y up, as it is written. */
interface DisplayPrimitive {
  mode: (typeof MODE)[keyof typeof MODE];
  attributes: Record<string, Float32Array<ArrayBuffer>>;
  indices?: Uint16Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;
  paint: Paint;
}

/** Equal paints have equal names. */
export interface Paint {
  name: string;
  /** Linear red, green, blue and alpha. */
  factor: [number, number, number, number];
  alphaMode: 'BLEND' | 'OPAQUE';
}

export interface DisplayMesh {
  name: string;
  /** The point of the object that the positions are measured from. */
  origin: Point;
  primitives: DisplayPrimitive[];
}

export const ROUGHNESS = 0.6;

const PLAIN_SURFACE: Color = [200, 200, 200],
  PLAIN_LINE: Color = [0, 0, 0],
  WHITE: Color = [255, 255, 255];

interface Part extends Pick<Mesh, 'points' | 'normals' | 'colors'> {
  mode: DisplayPrimitive['mode'];
  indices?: Uint32Array;
  color?: Color;
}

const partOf = ({ triangles, ...rest }: Mesh, color?: Color): Part => ({ ...rest, mode: MODE.triangles, indices: triangles, color });

function partsOf(geometry: Geometry, chordTolerance: number | undefined, onFailure: (message: string) => void): Part[] {
  if (geometry.type === 'instance') return [];
  if (geometry.type === 'foreign') return geometry.mesh ? [partOf(geometry.mesh)] : [];
  if (geometry.type === 'mesh') return [partOf(geometry)];
  if (geometry.type === 'points') return [{ ...geometry, mode: MODE.points }];
  if (geometry.type === 'label') return [{ mode: MODE.points, points: Float64Array.from(geometry.point) }];
  if (isCurve(geometry)) {
    const { points } = tessellateCurve(geometry, chordTolerance ?? defaultChordTolerance(geometry));
    return [{ mode: MODE.lines, points, indices: Uint32Array.from({ length: 2 * (points.length / 3 - 1) }, (_, i) => (i + 1) >> 1) }];
  }
  const { meshes, failures } = tessellate(geometry, { chordTolerance: chordTolerance ?? defaultChordTolerance(geometry) });
  if (failures.length) onFailure(describeFailures(failures));
  const faces = geometry.type === 'brep' ? geometry.faces : [];
  const cached = failures.flatMap(({ face }) => (faces[face]?.mesh ? { ...faces[face].mesh, face } : []));
  const byColor = groupBy([...meshes, ...cached], ({ face }) => [String(faces[face]?.color)]);
  return [...byColor.values()].map((group) => partOf(joinMeshes(group), faces[group[0].face]?.color));
}

function paintOf(color: Color, opacity: number): Paint {
  const hex = color.map((byte) => byte.toString(16).padStart(2, '0')).join('');
  const factor = [...color.map(toLinear), opacity] as Paint['factor'];
  return opacity < 1
    ? { name: `tolband #${hex} ${opacity}`, factor, alphaMode: 'BLEND' }
    : { name: `tolband #${hex}`, factor, alphaMode: 'OPAQUE' };
}

function floats(values: ArrayLike<number>, map: (triple: Point) => readonly number[]): Float32Array<ArrayBuffer> {
  const result = new Float32Array(values.length);
  for (let i = 0; 3 * i < values.length; i++) result.set(map(pointAt(values, i)), 3 * i);
  return result;
}

function primitiveOf({ mode, points, normals, colors, indices, color }: Part, look: Look, origin: Point, metres: number): DisplayPrimitive {
  const POSITION = floats(points, (point) => toYUp(scale(subtract(point, origin), metres)));
  if (!POSITION.every(Number.isFinite)) throw new InputError('it is too large for the 32-bit positions of glTF');
  // A viewer works out normals where there are none, and may fail on one that has no direction.
  const NORMAL = normals && floats(normals, (normal) => toYUp(normalize(normal)));
  const hasNormals = NORMAL?.every((_, i) => i % 3 || norm(pointAt(NORMAL, i / 3)) > 0.5);
  const own = look.color ?? (mode === MODE.triangles ? PLAIN_SURFACE : PLAIN_LINE);
  return {
    mode,
    paint: paintOf(colors ? WHITE : (color ?? own), look.opacity),
    attributes: { POSITION, ...(hasNormals && { NORMAL }), ...(colors && { COLOR_0: floats(colors, (bytes) => bytes.map(toLinear)) }) },
    indices: indices && (points.length <= 3 * 0xffff ? new Uint16Array(indices) : new Uint32Array(indices)),
  };
}

/** Positions have 24 bits, so a shape that lies far out for its size is measured from its own centre. */
function originOf(parts: readonly Part[], metres: number): Point {
  const box = unionOf(parts.map(({ points }) => boxOfPoints(points)));
  // glTF-Transform rounds a translation of a few micrometres to nothing.
  return parts.length && norm(boxCentre(box)) > Math.max(4 * boxDiagonal(box), 1e-3 / metres) ? boxCentre(box) : [0, 0, 0];
}

interface DisplayJob {
  name: string;
  geometry: Geometry;
  look: Look;
  metres: number;
  /** In the object's own coordinates. */
  chordTolerance?: number;
  /** Given when the mesh is for nodes that exist. */
  origin?: Point;
  onFailure(message: string): void;
}

export function makeDisplayMesh({ name, geometry, look, metres, chordTolerance, origin: given, onFailure }: DisplayJob): DisplayMesh {
  const parts = partsOf(geometry, chordTolerance, onFailure).filter(({ points, indices }) => (indices ?? points).length);
  const origin = given ?? originOf(parts, metres);
  return { name, origin, primitives: parts.map((part) => primitiveOf(part, look, origin, metres)) };
}
