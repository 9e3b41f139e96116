/** A first surface over a domain: the thin plate that stays near the boundary, and leaves it about as the neighbours do. */
import { surfaceDerivatives } from '../../geometry/evaluate.js';
import type { NurbsSurface, Point } from '../../geometry/types.js';
import { addScaled, angleBetween, cross, distance, dot, norm, normalize, scale, subtract } from '../../geometry/vector.js';
import { degreesBetween } from '../measure.js';
import { isHeld } from '../rim/rim.js';
import { around } from '../rim/stations.js';
import { bendingRows } from '../solve/bending.js';
import { cellBasis } from '../solve/jets.js';
import type { Rows } from '../solve/least-squares.js';
import { densified, equationsOf, normalAt, refined, sharesOf, workOf, type Pin, type Sheet } from './sheet.js';

/** How much the boundary's points and slopes count against the bending, in units of the hole's width. */
const [POINT_WEIGHT, SLOPE_WEIGHT] = [1e4, 100];
/** Near enough for the steps along the normal to take over: a share of the width, and degrees. */
const [NEAR, NEAR_ANGLE] = [0.02, 12];
const MOST_ROUNDS = 7;
const MOST_WORK = 6e8;

/** The equation Σ factors[k] · (S, Sᵤ, Sᵥ)[k] = target at (u, v). */
function condition(surface: NurbsSurface, [u, v]: Point, factors: Point, target: Point, weight: number): Rows {
  const { indices, write } = cellBasis(surface, [u, v], 1);
  const jets = new Float64Array(3 * indices.length);
  write(u, v, jets, 0);
  const matrix = new Float64Array(indices.length).map(
    (_, a) => Math.sqrt(weight) * (factors[0] * jets[3 * a] + factors[1] * jets[3 * a + 1] + factors[2] * jets[3 * a + 2]),
  );
  return { indices, count: 1, matrix, targets: Float64Array.from(scale(target, Math.sqrt(weight))) };
}

function solved(surface: NurbsSurface, system: readonly Rows[], origin: Point): NurbsSurface {
  const points = new Float64Array(surface.points.length);
  const equations = equationsOf(surface, system);
  for (let step = 0; step < 2; step++) equations.relax(system, points, 3);
  return { ...surface, points: points.map((value, at) => value + origin[at % 3]) };
}

/**
 * The slack surface's derivative into the hole, turned about the boundary into the neighbour's tangent plane. A cubic that
 * leaves its chord at the angle α is nearest to an arc if it does so 1 / cos²(α / 2) times as fast.
 */
function slopeCondition(slack: NurbsSurface, loop: readonly Pin[], i: number, normal: Point, weight: number): Rows {
  const { uv, tangent, piece } = loop[i];
  const [back, on] = [-1, 1].map((step) => (around(loop, i, step).piece === piece ? around(loop, i, step).uv : uv));
  const [a, b] = normalize([back[1] - on[1], on[0] - back[0], 0]);
  const [, su, sv] = surfaceDerivatives(slack, uv[0], uv[1], 1);
  const inward = addScaled(scale(su, a), sv, b);
  const across = addScaled(inward, tangent, -dot(inward, tangent));
  const wanted = normalize(cross(normal, tangent));
  const speed = norm(across) / Math.cos(Math.min(angleBetween(across, wanted), 2) / 2) ** 2;
  return condition(slack, uv, [0, a, b], addScaled(subtract(inward, across), wanted, speed), weight);
}

/** The pins keep their parameters. `isFree` names those whose normals need not be met. */
export function baseSheet(first: Sheet, width: number, isFree: (pin: Pin) => boolean): Sheet {
  const origin = first.pins[0][0].point;
  for (let sheet = first, round = 1; ; round++) {
    const { surface: blank, pins } = densified(sheet, (_, guess) => guess);
    const shares = pins.map(sharesOf);
    const system = [
      ...bendingRows(blank, 1),
      ...pins.flatMap((loop, k) =>
        loop.map(({ uv, point }, i) =>
          condition(blank, uv, [1, 0, 0], subtract(point, origin), (POINT_WEIGHT * shares[k][i]) / width ** 3),
        ),
      ),
    ];
    const slack = solved(blank, system, origin);
    const slopes = pins.flatMap((loop, k) =>
      loop.flatMap((pin, i) => (isHeld(pin) ? slopeCondition(slack, loop, i, pin.normal, (SLOPE_WEIGHT * shares[k][i]) / width) : [])),
    );
    const surface = slopes.length ? solved(blank, [...system, ...slopes], origin) : slack;
    const missed = pins.flat().filter((pin) => {
      if (distance(surfaceDerivatives(surface, pin.uv[0], pin.uv[1], 0)[0], pin.point) > NEAR * width) return true;
      return isHeld(pin) && !isFree(pin) && degreesBetween(normalAt(surface, pin.uv), pin.normal) > NEAR_ANGLE;
    });
    sheet = { surface: refined({ surface, pins }, new Set(missed), width / 3), pins };
    const isFiner = sheet.surface.points.length > surface.points.length;
    if (!isFiner || round === MOST_ROUNDS || workOf(sheet.surface) > MOST_WORK) return { surface, pins };
  }
}
