/** Input past these is refused. docs/limits.md lists them. */
export const LIMITS = {
  /** The WebAssembly heap of rhino3dm ends at 2 GB, and a file needs 3.8 times its size. */
  fileBytes: 500_000_000,
  degree: 64,
  /** Of one curve or surface, read or written. */
  controlPoints: 4_000_000,
  /** Blocks in blocks, polycurves in polycurves, nodes in nodes. */
  nesting: 64,
  /** The largest coordinate, knot or weight; the smallest weight is its reciprocal. Products of a few stay finite. */
  magnitude: 1e30,
} as const;
