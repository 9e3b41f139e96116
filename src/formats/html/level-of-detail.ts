/** Draws each object as finely as its share of the page allows. */
import { InputError } from '../../errors.js';
import { isCurve, isExact } from '../../geometry/domain.js';
import { memoized } from '../../memoized.js';
import { shiftsFromCurve, spanCount } from '../../mesh/deviation.js';
import { defaultChordTolerance } from '../../mesh/index.js';
import { OFFSET_KEY } from '../../model/bands.js';
import type { Geometry } from '../../model/model.js';
import { stretchBound } from '../../geometry/stretch.js';
import { type ViewEntry, type Exact } from './roles.js';
import { drawCurve, drawExact, drawMesh, drawPoints, withSidesPainted, type Drawn } from './shapes.js';

/** For the whole page, which keeps it to a size that can be mailed. */
const BUDGET = { exact: 600_000, mesh: 400_000, points: 250_000 };
/** However many objects there are. */
const LEAST_SHARE = 1500;
/** Triangles that one object may add for the sake of its deviation's colours. */
const MOST_FOR_COLORS = 120_000;

function weightOf(geometry: Geometry): [kind: keyof typeof BUDGET, weight: number] {
  const mesh = geometry.type === 'foreign' ? geometry.mesh : geometry;
  if (mesh?.type === 'mesh') return ['mesh', mesh.triangles.length];
  if (geometry.type === 'points') return ['points', geometry.points.length];
  return ['exact', geometry.type === 'brep' ? geometry.faces.length : Number(isExact(geometry) && !isCurve(geometry))];
}

const stretchOf = ({ copies }: ViewEntry): number =>
  copies.reduce((most, { transform }) => Math.max(most, stretchBound(transform)), 0) || 1;

export class LevelOfDetail {
  /** How many meshes were simplified, and how many points were left out. */
  readonly spared = { meshes: 0, points: 0 };
  private readonly totals = { exact: 0, mesh: 0, points: 0 };
  private readonly toleranceOf = memoized(defaultChordTolerance);
  /** As placed. Small objects beside large ones need not be as fine as they would be alone. */
  private readonly finest: number = 0;
  /** Sources that lie so close to their results that those meshes, moved back, serve for them. */
  private readonly twins = new Map<Geometry, Drawn>();

  constructor(entries: readonly ViewEntry[]) {
    for (const entry of entries) {
      const { geometry } = entry.object,
        [kind, weight] = weightOf(geometry);
      if (entry.role !== 'source') this.totals[kind] += weight;
      if (isExact(geometry) && !isCurve(geometry)) this.finest = Math.max(this.finest, (this.toleranceOf(geometry) * stretchOf(entry)) / 4);
    }
  }

  private exact(entry: ViewEntry, geometry: Exact, share: number): Drawn {
    const { source, unmeasured } = entry,
      own = this.toleranceOf(geometry);
    if (isCurve(geometry)) return drawExact(geometry, { chordTolerance: own }, source, unmeasured);
    const cellsPerSpan = source
      ? Math.sqrt(Math.min(share / 4, MOST_FOR_COLORS / 2, 2000 + 150 * spanCount(geometry)) / spanCount(geometry))
      : 0;
    for (let attempt = 0; ; attempt++) {
      // Zebra stripes would show a patch's triangles as waves.
      const wanted = entry.role === 'patch' ? own / 8 : Math.min(8 * own, Math.max(own, this.finest / stretchOf(entry)));
      const chordTolerance = wanted * 4 ** attempt;
      try {
        const drawn = drawExact(
          geometry,
          { chordTolerance, cellsPerSpan, maxTriangles: attempt < 2 ? share : undefined },
          source,
          unmeasured,
        );
        const { points, differences } = drawn;
        if (differences && !differences.some((value) => Math.abs(value) > 4 * chordTolerance)) {
          const before = points.map((value, i) => value - (differences[i] || 0));
          this.twins.set(source!, { ...drawn, points: before, differences: undefined, failures: [] });
        }
        return drawn;
      } catch (error) {
        if (!(error instanceof InputError) || attempt === 2) throw error;
      }
    }
  }

  private async plain(entry: ViewEntry): Promise<Drawn | undefined> {
    const { geometry } = entry.object,
      [kind, weight] = weightOf(geometry);
    const share = Math.max(LEAST_SHARE, Math.floor((BUDGET[kind] * weight) / Math.max(weight, this.totals[kind], 1)));
    if (isExact(geometry)) return (entry.role === 'source' && this.twins.get(geometry)) || this.exact(entry, geometry, share);
    if (geometry.type === 'points') {
      const drawn = drawPoints(geometry, share);
      this.spared.points += (geometry.points.length - drawn.points.length) / 3;
      return drawn;
    }
    const mesh = geometry.type === 'foreign' ? geometry.mesh : geometry;
    if (mesh?.type !== 'mesh') return undefined;
    const drawn = await drawMesh(entry.unmeasured ? withSidesPainted(mesh, entry.unmeasured) : mesh, share);
    if (drawn.indices!.length < mesh.triangles.length) this.spared.meshes++;
    return drawn;
  }

  /** Undefined for what has no shape. Results must come before their sources. */
  async draw(entry: ViewEntry): Promise<Drawn | undefined> {
    const {
      object: { geometry, userText },
      role,
      owner,
    } = entry;
    if (role !== 'band') return this.plain(entry);
    // An outline's round ends are tiny until they are exaggerated.
    const drawn = isCurve(geometry) ? drawCurve(geometry, this.toleranceOf(geometry) / 16) : await this.plain(entry);
    if (drawn && owner && isCurve(owner)) return { ...drawn, shifts: shiftsFromCurve(owner, this.toleranceOf(owner) / 16, drawn.points) };
    const offset = Number(userText?.[OFFSET_KEY]);
    return drawn?.normals && Number.isFinite(offset)
      ? { ...drawn, shifts: Float64Array.from(drawn.normals, (value) => offset * value) }
      : drawn;
  }
}
