/** Curves and faces as entities: lines, arcs and surfaces of revolution where they are those, and otherwise B-splines. */
import { piecesOf } from '../../../geometry/chain.js';
import { curveDomain, surfaceDomain } from '../../../geometry/domain.js';
import { analyticPath, asArc, asRevolution } from '../../../geometry/exchange/analytic.js';
import { turnedProfile } from '../../../geometry/exchange/lone-face.js';
import { bordersOf, isWholeBorder } from '../../../geometry/exchange/sides.js';
import { isClosed, plainCurve, plainSurface } from '../../../geometry/exchange/splines.js';
import { surfaceSize, transposeSurface } from '../../../geometry/spline/net.js';
import { evenScale, fromColumns } from '../../../geometry/transform.js';
import { transformCurve, transformSurface } from '../../../geometry/transform-shape.js';
import { curveEnds } from '../../../geometry/trimming/bare.js';
import { TURN, lineThrough } from '../../../geometry/trimming/charts/chart.js';
import { backwards } from '../../../geometry/spline/curve-part.js';
import type { Brep, Curve, Face, NurbsCurve, NurbsSurface, Range, Revolution, Surface, Transform } from '../../../geometry/types.js';
import { cross } from '../../../geometry/vector.js';
import { hasArcs, rationalisedCurve, rationalisedSurface } from '../../../proof/rationalised.js';
import { mappedTrim, type Alignment } from '../../../proof/reparametrise.js';
import { STATUS, reals, splineFields, type Entities, type Entry, type Fields } from './entities.js';

/** Readers take the ends of an arc for one if they are this near, in radians. */
const NEAR_ANGLE = 2e-5;

/** An entity that has still to be added, so that an object's own may be given its level, colour and name. */
export interface Draft {
  type: number;
  fields: Fields;
  entry?: Entry;
}

const asSpline = (curve: Curve): NurbsCurve => plainCurve(rationalisedCurve(curve).curve);

/** Undefined if it is so near to nothing or to a whole turn that readers could take it for either. */
function plainSweep([start, end]: Range): number | undefined {
  const sweep = end - start;
  return Math.abs(sweep - TURN) < 1e-13 ? TURN : sweep > NEAR_ANGLE && sweep < TURN - NEAR_ANGLE ? sweep : undefined;
}

/** Writes one copy of an object, after the transform that its instances apply to it. */
export class GeometryWriter {
  /** How many faces have a border that is written in space only. */
  withoutPcurves = 0;

  constructor(
    private readonly entities: Pick<Entities, 'add'>,
    private readonly applied?: Transform,
  ) {}

  /** A chain of arcs and lines stays one. */
  looseCurve(source: Curve): Draft {
    const curve = this.placed(source);
    const ids = piecesOf(curve)?.map((piece) => this.add(this.path(piece).draft));
    return ids ? { type: 102, fields: [ids.length, ...ids] } : this.path(curve).draft;
  }

  /** A lone surface has no `brep`, and needs no borders. The entity's normal is `sign` times the placed surface's. */
  face(face: Face, sign: number, brep?: Brep): Draft {
    const { draft, surface, alignment, keepsParameters } = this.surface(face.surface, sign);
    if (!brep) return draft;
    const id = this.add(draft);
    const borders = bordersOf(brep, face, sign < 0).map(({ edges, trims }) => ({
      edges,
      trims: keepsParameters || isWholeBorder(face.surface, trims) ? trims : [],
    }));
    if (borders.some(({ trims }) => !trims.length)) this.withoutPcurves++;
    const ids = borders.map(({ edges, trims }) => {
      const pcurves = trims.map((trim) =>
        splineDraft(mappedTrim(surface, face.surface, alignment, asSpline(trim)).curve as NurbsCurve, true),
      );
      const inSpace = edges.map((edge) => this.path(this.placed(edge)).draft);
      // A pole has no curve in space, so the curves in (u, v) are to be preferred there.
      const preferred = !trims.length ? 2 : trims.length > edges.length ? 1 : 3;
      return this.entities.add(142, [0, id, this.run(pcurves, STATUS.pcurve), this.run(inSpace, STATUS.part), preferred]);
    });
    return { type: 144, fields: [id, 1, ids.length - 1, ...ids] };
  }

  private placed(curve: Curve): Curve {
    return this.applied ? transformCurve(this.applied, curve) : curve;
  }

  private add({ type, fields, entry }: Draft, status: string = STATUS.part): number {
    return this.entities.add(type, fields, { ...entry, status });
  }

  private run(drafts: readonly Draft[], status: string): number {
    const ids = drafts.map((draft) => this.add(draft, status));
    return ids.length > 1 ? this.entities.add(102, [ids.length, ...ids], { status }) : (ids[0] ?? 0);
  }

  /** With the domain that the entity has. */
  private path(curve: Curve): { draft: Draft; domain: Range } {
    const [path, arc] = [analyticPath(curve), asArc(curve)];
    if (path?.type === 'line') return { draft: { type: 110, fields: reals(curveEnds(curve).flat()) }, domain: [0, 1] };
    const sweep = arc && plainSweep(arc.angles);
    if (!path || !sweep) return { draft: splineDraft(asSpline(curve), false), domain: curveDomain(curve) };
    const { origin, xAxis, yAxis, a } = path;
    const matrix = this.entities.add(124, reals(fromColumns(xAxis, yAxis, cross(xAxis, yAxis), origin).slice(0, 12)), {
      status: STATUS.free,
    });
    const end = sweep === TURN ? [a, 0] : [a * Math.cos(sweep), a * Math.sin(sweep)];
    return { draft: { type: 100, fields: reals([0, 0, 0, a, 0, ...end]), entry: { matrix } }, domain: [0, sweep] };
  }

  /** `surface` has the entity's domain, and `alignment` says how the source's parameters run in that. */
  private surface(source: Surface, sign: number): { draft: Draft; surface: Surface; alignment: Alignment; keepsParameters: boolean } {
    const { applied } = this;
    const netOf = (surface: Surface): NurbsSurface => plainSurface(rationalisedSurface(surface, plainCurve).net);
    const keepsKind = !applied || source.type !== 'revolution' || evenScale(applied);
    const placed = applied ? transformSurface(applied, keepsKind ? source : netOf(source)) : source;
    const revolution = asRevolution(placed);
    const arc = revolution && asArc(revolution.profile);
    const sweep = revolution && plainSweep(revolution.angles);
    if (sweep && (arc ? plainSweep(arc.angles) : !hasArcs(revolution.profile))) return this.revolution(revolution, sweep, sign);
    const net = sign < 0 ? transposeSurface(netOf(placed)) : netOf(placed);
    const flags = [net, transposeSurface(net)].map((along) => Number(isClosed(along, surfaceSize(along)[1])));
    const draft = { type: 128, fields: [...splineFields(net, flags), ...reals(surfaceDomain(net).flat())] };
    return { draft, surface: net, alignment: { swapped: sign < 0, reversed: [] }, keepsParameters: !hasArcs(source) };
  }

  /** A 120 runs along its profile first, and then turns. So only the profile's direction is left to choose its normal. */
  private revolution(source: Revolution, sweep: number, sign: number): ReturnType<GeometryWriter['surface']> {
    const isBackwards = sign < 0 === source.transposed;
    const start = turnedProfile(source, source.angles[0]);
    const { draft, domain } = this.path(isBackwards ? backwards(start) : start);
    const parts = [this.entities.add(110, reals(source.axis.flat())), this.add(draft)];
    return {
      draft: { type: 120, fields: [...parts, ...reals([0, sweep])] },
      surface: { ...source, profile: lineThrough(...source.axis, domain), domain: [0, sweep], transposed: true },
      alignment: { swapped: !source.transposed, reversed: [isBackwards, false] },
      keepsParameters: true,
    };
  }
}

function splineDraft(net: NurbsCurve, isPcurve: boolean): Draft {
  const fields = splineFields(net, [Number(isPcurve), Number(isClosed(net, 1))]);
  return { type: 126, fields: [...fields, ...reals([...curveDomain(net), 0, 0, Number(isPcurve)])] };
}
