/** A Brep as elements: its faces' patches, and their borders, which know what meets at each edge and vertex. */
import { IDENTITY, determinant } from '../../geometry/transform.js';
import type { Brep, Point, Transform, Trim } from '../../geometry/types.js';
import { add as sum, dot, norm, normalize, scale } from '../../geometry/vector.js';
import { trimBox } from '../../mesh/brep.js';
import type { UV } from '../../mesh/types.js';
import { CellGrid, curveBeziers } from './cells.js';
import { cutFace } from './cut-face.js';
import { fanNormal, sectorNormal } from './fan.js';
import type { PlacedFace } from './patch.js';
import { Search, type Element } from './search.js';
import { addSegments, type Path, type CurveSegment } from './curve-segment.js';
import { TrimRegion } from '../../geometry/trimming/region.js';

/** One face's share of the angle-weighted normal. */
interface Wedge {
  part: number;
  normal: Point;
}

/** The borders that run along each edge, and those that start at each vertex. */
interface Incidence {
  edges: Border[][];
  vertices: Border[][];
}

const POLE_SPOKES = 24;
const flat = ([u, v]: Point): UV => [u, v];

class Border implements Path {
  readonly segments: CurveSegment[] = [];
  readonly grid: CellGrid;
  /** The border before it in its loop, and whether a pole lies between them. */
  previous: Border = this;
  afterPole = false;
  private corner: Wedge | undefined;

  constructor(
    private readonly face: PlacedFace,
    readonly trim: Trim,
    private readonly incidence: Incidence,
  ) {
    this.grid = face.grid;
  }

  get part(): number {
    return this.face.part;
  }

  normalAt(segment: CurveSegment, t: number): Point {
    return normalize(this.edgeWedge(segment, t).normal);
  }

  private wedge(normal: Point): Wedge {
    return { part: this.face.part, normal: scale(normal, this.face.sign) };
  }

  private get isFree(): boolean {
    return this.incidence.edges[this.trim.edge!].length < 2;
  }

  /** The face's wedge at this border's start. */
  private cornerWedge(): Wedge {
    const [incoming, outgoing] = [this.previous.segments.at(-1)!, this.segments[0]];
    const at = flat(outgoing.own(0));
    if (!this.afterPole) {
      return this.wedge(
        sectorNormal(this.grid, at, [flat(outgoing.heading(outgoing.from, 1e-3)), flat(scale(incoming.heading(incoming.to, 1e-3), -1))]),
      );
    }
    const [from, to] = [outgoing.own(1e-3), incoming.own(1 - 1e-3)];
    const path = Array.from({ length: POLE_SPOKES + 1 }, (_, k) =>
      this.grid.point(flat(sum(scale(from, 1 - k / POLE_SPOKES), scale(to, k / POLE_SPOKES)))),
    );
    return this.wedge(fanNormal(this.grid.point(at), path));
  }

  private edgeWedge(segment: CurveSegment, t: number): Wedge {
    const heading = segment.heading(t, 1e-4);
    return this.wedge(
      sectorNormal(this.grid, flat(segment.own((t - segment.from) / (segment.to - segment.from))), [
        flat(heading),
        flat(scale(heading, -1)),
      ]),
    );
  }

  private edgeWedgeNear(search: Search): Wedge {
    const [x, y, z] = [search.x - search.awayX, search.y - search.awayY, search.z - search.awayZ];
    const across = new Search(search.tie).start(x, y, z);
    let [likeliest, least] = [this.segments[0], Infinity];
    for (const segment of this.segments) if (segment.gapTo(x, y, z) < least) [likeliest, least] = [segment, segment.gapTo(x, y, z)];
    likeliest.approach(across);
    for (const segment of this.segments) {
      if (segment !== likeliest && segment.squaredGap(across) < across.best ** 2) segment.approach(across);
    }
    return this.edgeWedge(across.element as CurveSegment, across.t);
  }

  settle(search: Search, segment: CurveSegment): void {
    const { edges, vertices } = this.incidence;
    const end =
      segment.index === 0 && search.t === segment.from ? 0 : segment === this.segments.at(-1) && search.t === segment.to ? 1 : undefined;
    const starting = end === undefined ? [] : vertices[this.trim.vertices[end]];
    const wedges = starting.length
      ? starting.map((border) => (border.corner ??= border.cornerWedge()))
      : edges[this.trim.edge!].map((border) => (border === this ? this.edgeWedge(segment, search.t) : border.edgeWedgeNear(search)));
    search.sideFrom(wedges.map(({ normal }) => normal).reduce(sum));
    // Of the faces that meet here, the point belongs to the one that it stands most squarely over.
    const heights = wedges.map(({ normal }) => search.side * dot(normalize(normal), search.away));
    const highest = Math.max(...heights);
    search.part = wedges[heights.indexOf(highest)].part;
    search.beyond = this.isFree && highest < 0.99 * norm(search.away) - search.tie;
  }
}

/** `signs` are the faces' outward signs in the Brep's own coordinates. Face i is the part `firstPart + i`. */
export function addBrep(
  brep: Brep,
  signs: readonly number[],
  transform: Transform,
  firstPart: number,
  add: (element: Element) => void,
): void {
  const incidence: Incidence = { edges: brep.edges.map(() => []), vertices: brep.vertices.map(() => []) };
  const mirror = determinant(transform) < 0 ? -1 : 1;
  brep.faces.forEach((face, index) => {
    const placed: PlacedFace = {
      grid: new CellGrid(face.surface, transform, trimBox(face)),
      sign: mirror * signs[index],
      part: firstPart + index,
    };
    const spans = face.loops.map(({ trims }) => trims.map(({ curve }) => curveBeziers(curve, IDENTITY)));
    cutFace(placed, spans.flat().length ? new TrimRegion(spans.map((loop) => loop.flat())) : undefined, add);
    face.loops.forEach(({ trims }, loop) => {
      const borders = trims.flatMap((trim, i) => {
        if (trim.edge === undefined) return [];
        const border = new Border(placed, trim, incidence);
        border.afterPole = trims.at(i - 1)!.edge === undefined;
        addSegments(border, spans[loop][i], add);
        incidence.edges[trim.edge].push(border);
        incidence.vertices[trim.vertices[0]].push(border);
        return border;
      });
      borders.forEach((border, i) => (border.previous = borders.at(i - 1)!));
    });
  });
}
