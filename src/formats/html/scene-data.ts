/** What the page hands to its viewer. Both are written together, so this is no exchange format. */

/** The place of an array in the page's one buffer: its first byte, and its count of numbers. */
export type Slice = [start: number, length: number];

/** `same` is in both the source and the result. A `patch` is what `fill` made, and a `fault` is where that went wrong. */
export type Role = 'same' | 'source' | 'result' | 'band' | 'measured' | 'patch' | 'fault';

export interface Shape {
  kind: 'faces' | 'lines' | 'points';
  /** Float32, from the item's origin. */
  positions: Slice;
  /** Uint32: three a triangle, or two a line. */
  indices?: Slice;
  /** Uint32: two for each line along the faces' edges. */
  outline?: Slice;
  /** Int8. */
  normals?: Slice;
  /** Uint8, in sRGB. */
  colors?: Slice;
  /** Float32: each point's sampled distance from the source, as placed, or NaN on a face that is unchanged. */
  deviations?: Slice;
  /** Float32: the step from the nominal to each point of a band. */
  shifts?: Slice;
}

export interface Copy {
  /** Row by row, from the item's origin to the model. */
  transform: readonly number[];
  /** Its rows in the table: its own first, then its owner's and those of the instances that place it. */
  rows: number[];
  /** Hidden in its file, and so shown only while it is selected. */
  hidden?: boolean;
}

export interface Item {
  role: Role;
  /** 0xRRGGBB. */
  color?: number;
  /** A label has text and no shape. */
  text?: string;
  shape?: Shape;
  copies: Copy[];
}

export interface SceneData {
  items: Item[];
  /** The deviation at the top of the colour scale. Anything above it is over the tolerance. */
  scaleTop: number;
  /** How far measured points may lie under the surface. */
  pointDepth: number;
  /** Packed, in base 64. */
  buffer: string;
}

/** Evenly spaced from zero to the top of the scale. Lightness rises all the way, so it also reads in grey. */
export const RAMP = ['#283c8c', '#1f77b4', '#1fa898', '#86cf5a', '#fbe734'];
export const OVER_TOLERANCE = '#dc2626';
export const UNCHANGED = '#cdd1d6';
export const PATCH = '#f2b134';
export const SOURCE = '#d9730d';
export const COVERAGE_COLORS = { unmeasured: [240, 170, 110], other: [194, 206, 219] } as const;
