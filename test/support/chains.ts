/** Plane curves, and measures of their chains of arcs, which share no code with src. */
import { seededRandom } from './random.js';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const minus = (a, b) => a.map((x, c) => x - b[c]);
const dot = (a, b) => a.reduce((sum, x, c) => sum + x * b[c], 0);
export const apart = (a, b) => Math.hypot(...minus(a, b));

/** By de Boor's rule. */
export function splineAt({ degree, knots, points, weights }, t) {
  let span = degree;
  while (knots[span + 1] <= t && knots[span + 1] < knots.at(-degree - 1)) span++;
  const rows = times(degree + 1, (j) => span - degree + j).map((i) =>
    [...points.slice(3 * i, 3 * i + 3), 1].map((x) => x * (weights?.[i] ?? 1)),
  );
  for (let level = 1; level <= degree; level++) {
    for (let j = degree; j >= level; j--) {
      const [from, to] = [knots[span - degree + j], knots[span + 1 + j - level]];
      rows[j] = rows[j].map((x, c) => ((to - t) * rows[j - 1][c] + (t - from) * x) / (to - from));
    }
  }
  return rows[degree].slice(0, 3).map((x) => x / rows[degree][3]);
}

export const KINDS = ['wave', 'tangle', 'closed', 'periodic', 'rational', 'corners', 'doubled', 'retraced'];

/** About 100 across, in a plane that is tilted about the x axis. */
export function planeCurve({ seed, kind, degree = 3, count = degree + 5, offset = 0, tilt = 0 }) {
  const random = seededRandom(seed);
  const flat = times(count, (i) =>
    kind === 'wave' ? [(100 * i) / count, 30 * random()] : [100 * random(), kind === 'retraced' ? 0 : 100 * random()],
  );
  if (kind === 'closed') flat[count - 1] = flat[0];
  if (kind === 'doubled') [flat[1], flat[3]] = [flat[0], flat[2]];
  if (kind === 'periodic') flat.push(...flat.slice(0, degree));
  const inner = times(count - degree - 1, (i) => 1 + (kind === 'corners' ? i - (i % degree) : i));
  const clamped = [...times(degree + 1, () => 0), ...inner, ...times(degree + 1, () => count - degree)];
  return {
    type: 'curve',
    degree,
    knots: Float64Array.from(kind === 'periodic' ? times(count + 2 * degree + 1, (i) => i) : clamped),
    points: Float64Array.from(flat.flatMap(([x, y]) => [offset + x, offset + y * Math.cos(tilt), y * Math.sin(tilt)])),
    ...(kind === 'rational' && { weights: Float64Array.from(flat, () => 4 ** (2 * random() - 1)) }),
  };
}

export const piecesIn = (chain) => (chain.type === 'polycurve' ? chain.segments.map(({ curve }) => curve) : [chain]);

/** An arc or a line, at a share of its length. */
export function pieceAt({ type, centre, xAxis, yAxis, radius, angles, points }, share) {
  if (type === 'curve') return times(3, (c) => points[c] + share * (points[3 + c] - points[c]));
  const angle = angles[0] + share * (angles[1] - angles[0]);
  return centre.map((x, c) => x + radius * (xAxis[c] * Math.cos(angle) + yAxis[c] * Math.sin(angle)));
}

export function tangentAt(piece, share) {
  const angle = piece.angles?.[share];
  const along = piece.angles
    ? piece.yAxis.map((y, c) => y * Math.cos(angle) - piece.xAxis[c] * Math.sin(angle))
    : minus(pieceAt(piece, 1), pieceAt(piece, 0));
  return along.map((x) => x / Math.hypot(...along));
}

/** Of the piece's nearest point to this one, which `offset` leads to from its centre or its start. */
export function nearestShare(piece, offset) {
  if (piece.type === 'curve') {
    const along = minus(pieceAt(piece, 1), pieceAt(piece, 0));
    return Math.min(1, Math.max(0, dot(offset, along) / dot(along, along)));
  }
  const [middle, sweep] = [(piece.angles[0] + piece.angles[1]) / 2, piece.angles[1] - piece.angles[0]];
  const angle = Math.atan2(dot(offset, piece.yAxis), dot(offset, piece.xAxis)) - middle;
  return Math.min(1, Math.max(0, 0.5 + Math.atan2(Math.sin(angle), Math.cos(angle)) / sweep));
}

export const anchorOf = (piece) => piece.centre ?? pieceAt(piece, 0);
const toPieces = (point, pieces) =>
  Math.min(...pieces.map((piece) => apart(point, pieceAt(piece, nearestShare(piece, minus(point, anchorOf(piece)))))));

/** Sampled: the furthest that the spline is from the chain, or the chain from the spline. */
export function sampledDistance(spline, chain, count = 600) {
  const [pieces, start, end] = [piecesIn(chain), spline.knots[spline.degree], spline.knots.at(-spline.degree - 1)];
  const step = (end - start) / count;
  const points = times(count + 1, (i) => splineAt(spline, start + i * step));
  const toSpline = (enough, point) => {
    const gaps = points.map(([x, y, z]) => Math.hypot(x - point[0], y - point[1], z - point[2]));
    const gapAt = (t) => apart(point, splineAt(spline, t));
    // Every step that could hold the nearest point is searched, since a curve may pass twice.
    let least = Math.min(...gaps);
    for (let i = 0; i < count; i++) {
      if (gaps[i] + gaps[i + 1] > 2 * least + 2 * apart(points[i], points[i + 1])) continue;
      let [low, high] = [start + i * step, start + (i + 1) * step];
      for (let round = 0; round < 26 && least > enough; round++) {
        const own = times(9, (k) => gapAt(low + (k * (high - low)) / 8));
        const [best, width] = [own.indexOf(Math.min(...own)), (high - low) / 8];
        [least, low, high] = [Math.min(least, own[best]), low + Math.max(0, best - 1) * width, low + Math.min(8, best + 1) * width];
      }
    }
    return Math.max(enough, least);
  };
  const some = pieces.filter((_, i) => i % Math.ceil(pieces.length / 6) === 0 || i === pieces.length - 1);
  const there = Math.max(...points.map((point) => toPieces(point, pieces)));
  return some.flatMap((piece) => [0, 0.3, 0.7, 1].map((share) => pieceAt(piece, share))).reduce(toSpline, there);
}

/** From `from` to `to` in the plane z = 0, leaving its chord at this angle. */
function arcBetween(from, to, lead) {
  if (Math.abs(lead) < 1e-7) return { type: 'curve', points: [...from, ...to] };
  const [heading, radius] = [Math.atan2(to[1] - from[1], to[0] - from[0]) + lead, apart(from, to) / (2 * Math.abs(Math.sin(lead)))];
  const yAxis = [Math.cos(heading), Math.sin(heading), 0];
  const xAxis = [-yAxis[1], yAxis[0], 0].map((x) => x * Math.sign(lead));
  return { type: 'arc', centre: from.map((x, c) => x - radius * xAxis[c]), xAxis, yAxis, radius, angles: [0, 2 * Math.abs(lead)] };
}

/**
 * The pieces that the usual method needs for a smooth curve in the plane z = 0: one biarc with equal chords between the ends'
 * tangents, and halving wherever that misses. It is given the whole tolerance, and only has to meet it at samples.
 */
export function halvedBiarcs(spline, tolerance, from = spline.knots[spline.degree], to = spline.knots.at(-spline.degree - 1)) {
  const at = (share) => splineAt(spline, from + share * (to - from));
  const [a, b] = [at(0), at(1)];
  const chord = minus(b, a);
  const [first, last] = [minus(at(1e-6), a), minus(b, at(1 - 1e-6))].map(([x, y]) =>
    Math.atan2(chord[0] * y - chord[1] * x, chord[0] * x + chord[1] * y),
  );
  const rise = (first - last) / 4;
  const joint = [a[0] + (chord[0] - chord[1] * Math.tan(rise)) / 2, a[1] + (chord[1] + chord[0] * Math.tan(rise)) / 2, 0];
  const pieces = [arcBetween(a, joint, first - rise), arcBetween(joint, b, -last - rise)];
  if (times(31, (i) => toPieces(at((i + 1) / 32), pieces)).every((gap) => gap <= tolerance)) return 2;
  return halvedBiarcs(spline, tolerance, from, (from + to) / 2) + halvedBiarcs(spline, tolerance, (from + to) / 2, to);
}
