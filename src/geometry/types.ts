/**
 * Geometry as plain data, never changed in place: a function that leaves something alone returns the same object,
 * and writers rely on that to pass it through untouched.
 */

export type Point = [x: number, y: number, z: number];
export type Range = [start: number, end: number];

/** An affine map: 16 numbers, row by row, that multiply column vectors. The last row is 0, 0, 0, 1. */
export type Transform = readonly number[];

export interface ControlNet {
  /** Euclidean x, y, z of each control point in turn. */
  readonly points: Float64Array;
  /** Positive, one a point. Absent on a polynomial net. */
  readonly weights?: Float64Array;
  /** Shaped like `points`. On an interval net each coordinate lies in centre ± radius. */
  readonly radii?: Float64Array;
}

export interface NurbsCurve extends ControlNet {
  readonly type: 'curve';
  readonly degree: number;
  /** Full (points + degree + 1), clamped or not. The domain is knots[degree] to knots[points]. */
  readonly knots: Float64Array;
}

/** Point (i, j), with i along u, has the index i · (points along v) + j. */
export interface NurbsSurface extends ControlNet {
  readonly type: 'surface';
  readonly degree: readonly [number, number];
  readonly knots: readonly [Float64Array, Float64Array];
}

/** One Bézier triangle Σ P(i,j,k) n!/(i! j! k!) uⁱ vʲ (1−u−v)ᵏ. Rows i = 0…n follow each other, each with j = 0…n−i. */
export interface Triangle extends ControlNet {
  readonly type: 'triangle';
  readonly degree: number;
}

export type Net = NurbsCurve | NurbsSurface | Triangle;

/** centre + radius (cos θ · xAxis + sin θ · yAxis), where θ runs evenly through `angles` over the domain. */
export interface Arc {
  readonly type: 'arc';
  readonly centre: Point;
  readonly xAxis: Point;
  readonly yAxis: Point;
  readonly radius: number;
  readonly angles: Range;
  readonly domain: Range;
}

export interface Segment {
  readonly curve: Curve;
  /** The part of the curve that is used, in its own parameter. It runs backwards if the first is the greater. */
  readonly range: Range;
}

/** Segment i is mapped evenly onto breaks[i]…breaks[i + 1]. With one segment, this trims or reverses a curve exactly. */
export interface PolyCurve {
  readonly type: 'polycurve';
  readonly segments: readonly Segment[];
  readonly breaks: Float64Array;
}

export type Curve = NurbsCurve | Arc | PolyCurve;

/**
 * The profile turned right-handedly about an axis, by an angle that runs evenly through `angles` over `domain`.
 * u turns and v follows the profile, or the other way round if `transposed`.
 */
export interface Revolution {
  readonly type: 'revolution';
  readonly profile: Curve;
  /** Two distinct points on the axis, which points from the first to the second. */
  readonly axis: readonly [Point, Point];
  readonly angles: Range;
  readonly domain: Range;
  readonly transposed: boolean;
}

/** curves[0](u) + curves[1](v) + offset. */
export interface SumSurface {
  readonly type: 'sum';
  readonly curves: readonly [Curve, Curve];
  readonly offset: Point;
}

export type Surface = NurbsSurface | Revolution | SumSurface;

/** Red, green and blue in sRGB, each 0 to 255. */
export type Color = [red: number, green: number, blue: number];

export interface Mesh {
  readonly type: 'mesh';
  readonly points: Float64Array;
  /** Three point indices a triangle, anticlockwise seen from outside. */
  readonly triangles: Uint32Array;
  readonly normals?: Float32Array;
  /** Red, green and blue of each point in turn. */
  readonly colors?: Uint8Array;
}

export interface PointCloud {
  readonly type: 'points';
  readonly points: Float64Array;
  readonly colors?: Uint8Array;
}

export interface Vertex {
  readonly point: Point;
  /** How far the ends of its edges and trims may be from it. */
  readonly tolerance: number;
}

export interface Edge {
  /** Exactly the edge: its domain and direction are the edge's. */
  readonly curve: Curve;
  readonly vertices: readonly [number, number];
  /** How far its trims, placed on their surfaces, may be from it. */
  readonly tolerance: number;
}

export interface Trim {
  /** In the surface's parameters, as (u, v, 0), running the way of the loop. Its parameter need not be the edge's. */
  readonly curve: Curve;
  /** Absent along a pole, where the trim has no length in space. */
  readonly edge?: number;
  /** Whether it runs against its edge. */
  readonly reversed: boolean;
  /** At its start and its end. */
  readonly vertices: readonly [number, number];
}

/** In (u, v) the face lies to the left: an outer loop runs anticlockwise, and an inner one clockwise. */
export interface Loop {
  readonly kind: 'outer' | 'inner';
  readonly trims: readonly Trim[];
}

export interface Face {
  /** Faces may share one surface object. */
  readonly surface: Surface;
  /** Whether the face's normal is opposite to Sᵤ × Sᵥ. */
  readonly reversed: boolean;
  readonly loops: readonly Loop[];
  readonly color?: Color;
  /** A cached render mesh, turned the way of the face. */
  readonly mesh?: Mesh;
}

export interface Brep {
  readonly type: 'brep';
  readonly vertices: readonly Vertex[];
  readonly edges: readonly Edge[];
  readonly faces: readonly Face[];
  /** Why the file's own checker rejects it, if it does. */
  readonly defect?: string;
}

/** What has a parametrisation, and so can carry a proved bound. */
export type Freeform = Curve | Surface | Triangle;
