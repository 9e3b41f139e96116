/** KITTYCAD_boundary_representation, as far as schemas/gltf-kittycad.schema.json has checked it. */
import type { Point, Range } from '../../../geometry/types.js';

export type Reference = [index: number, sense?: number];

export interface FrameJson {
  origin?: Point;
  xAxis?: Point;
  yAxis?: Point;
}

export interface NetJson {
  controlPoints: Point[];
  knotVector: number[];
  weights?: number[];
}

export interface CurveJson {
  type: string;
  name?: string;
  line?: { origin?: Point; direction: Point };
  circle?: FrameJson & { radius: number };
  nurbs?: NetJson & { order: number };
}

export interface SurfaceJson {
  type: string;
  name?: string;
  plane?: FrameJson;
  cylinder?: FrameJson & { radius: number };
  sphere?: FrameJson & { radius: number };
  cone?: FrameJson & { radius?: number; semiAngle: number };
  torus?: FrameJson & { majorRadius: number; minorRadius: number };
  /** The u knots come before the v knots, and v varies fastest among the points. */
  nurbs?: NetJson & { order: number[]; numControlPoints: number[]; numKnots: number[] };
}

interface EdgeJson {
  curve: Reference;
  start?: number | null;
  end?: number | null;
  t?: Range;
  tolerance?: number;
}

export interface KittycadJson {
  solids?: { name?: string; shells: Reference[]; mesh?: number }[];
  shells?: { faces: Reference[] }[];
  faces?: { surface: Reference; loops?: Reference[] }[];
  /** An edge is null along a pole. */
  loops?: { edges: (Reference | null)[]; traces?: unknown[] }[];
  edges?: EdgeJson[];
  vertices?: Point[];
  curves2D?: { nurbs?: unknown }[];
  curves3D?: CurveJson[];
  surfaces?: SurfaceJson[];
}

/** Where a model object's geometry lies in the extension. */
export type KittycadSource =
  /** The caveat names the faces that are read untrimmed. */
  | { kind: 'solid'; index: number; caveat?: string }
  /** A NURBS that is read on its own. It stands for that of these edges or faces. */
  | { kind: 'curves3D' | 'surfaces'; index: number; users: number[] };
