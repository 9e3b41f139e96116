/** Geometry as exchange files hold it: curves and surfaces that may have no end, edges ended by vertices alone, and no trims. */
import type { Color, Curve, NurbsSurface, Point, Surface } from '../types.js';

export interface Frame {
  origin: Point;
  xAxis: Point;
  yAxis: Point;
}

/** origin + t direction. */
export interface Line {
  type: 'line';
  origin: Point;
  direction: Point;
}

/** (a cos t, b sin t), (a cosh t, b sinh t) or (a t², b t) in a frame of unit axes. A circle is an ellipse with a = b. */
export interface Conic extends Frame {
  type: 'ellipse' | 'hyperbola' | 'parabola';
  a: number;
  b: number;
}

export type Path = Curve | Line | Conic;

/** origin + u xAxis + v yAxis. */
export interface Plane extends Frame {
  type: 'plane';
}

/** Turned through u about xAxis × yAxis. At height v its radius is radius + slope · v, so a cylinder has slope 0. */
export interface Cone extends Frame {
  type: 'cone';
  radius: number;
  slope: number;
}

/** Turned likewise, with v the angle around the tube. A sphere has the major radius 0. */
export interface Torus extends Frame {
  type: 'torus';
  major: number;
  minor: number;
}

/** profile(v), turned right-handedly through u about the line through `origin` along the unit vector `axis`. */
export interface Revolved {
  type: 'revolved';
  profile: Path;
  origin: Point;
  axis: Point;
}

/** profile(u) + v direction. */
export interface Extruded {
  type: 'extruded';
  profile: Path;
  direction: Point;
}

export type Sweep = Revolved | Extruded;

/** What a face lies on. */
export type Carrier = NurbsSurface | Plane | Cone | Torus | Revolved | Extruded;

export interface BodyEdge {
  path: Path;
  /** Its start and its end. If they are one, the edge is closed, and need not start where its path does. */
  vertices: readonly [number, number];
  /** Whether it runs against its path. */
  reversed: boolean;
}

export interface OrientedEdge {
  edge: number;
  reversed: boolean;
}

export interface BodyFace {
  carrier: Carrier;
  /** Whether the face's normal is opposite to Sᵤ × Sᵥ. */
  reversed: boolean;
  /** With the face on the left in (u, v), in any order. Seams may be there or not, and poles have no edge. */
  loops: OrientedEdge[][];
  /** Whether a lone vertex, as at a pole, is among its bounds. */
  hasVertexLoop?: boolean;
  color?: Color;
}

export interface Shell {
  /** A solid's outside, a hollow in it, or an open sheet. */
  kind: 'outer' | 'void' | 'open';
  faces: number[];
}

export interface Body {
  vertices: Point[];
  edges: BodyEdge[];
  faces: BodyFace[];
  shells: Shell[];
  /** The widest break in a loop that is closed up, as a share of its size, if that is more than usual. */
  widestBreak?: number;
}

/** A loop as a run of curves in space, which leaves out poles, and as a run in (u, v), which may be empty. */
export interface Border {
  edges: Curve[];
  trims: Curve[];
}

/** A trimmed surface that shares nothing with its neighbours. Its outer border is first, and a whole surface has none. */
export interface LooseFace {
  surface: Surface;
  loops: Border[];
}

export interface LooseFaces {
  looseFaces: LooseFace[];
}

/** How the coordinates of a curve in (u, v) become a carrier's parameters. */
export interface Parametrised {
  readonly carrier: Carrier;
  /** Radians in one unit of an angular parameter. */
  readonly angleUnit: number;
  /** How much of the carrier's u there is in one unit, if not 1. */
  readonly uRate?: number;
  /** Whether the curve's first coordinate is the carrier's v. */
  readonly swapped?: boolean;
}
