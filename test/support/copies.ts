/** Honest copies, as another system might return them. They share no code with src/proof. */
import { curveDomain, surfaceDomain } from '../../src/geometry/domain.js';

/** Takes `from` evenly onto `to`, with the ends exact. */
const evenly =
  ([a, b], [c, d]) =>
  (t) =>
    t === a ? c : t === b ? d : c + (d - c) * ((t - a) / (b - a));
const rising = ([a, b]) => [Math.min(a, b), Math.max(a, b)];
const runsBack = ([a, b]) => a > b;
const pick = (values, order, width) => values && Float64Array.from(order.flatMap((i) => [...values.subarray(width * i, width * (i + 1))]));
const netIn = ({ points, weights, radii }, order) => ({
  points: pick(points, order, 3),
  ...(weights && { weights: pick(weights, order, 1) }),
  ...(radii && { radii: pick(radii, order, 3) }),
});
const indices = (count, back) => Array.from({ length: count }, (_, i) => (back ? count - 1 - i : i));

/** With its domain taken onto `to`, which falls for a reversed copy. */
export function curveOnto(curve, to) {
  const [map, back] = [evenly(curveDomain(curve), to), runsBack(to)];
  if (curve.type === 'curve') {
    return { ...curve, knots: curve.knots.map(map).sort(), ...netIn(curve, indices(curve.points.length / 3, back)) };
  }
  if (curve.type === 'arc') {
    const turned = back && { yAxis: curve.yAxis.map((x) => -x), angles: [-curve.angles[1], -curve.angles[0]] };
    return { ...curve, ...turned, domain: rising(to) };
  }
  const segments = back ? curve.segments.map((segment) => ({ ...segment, range: segment.range.toReversed() })).reverse() : curve.segments;
  return { ...curve, segments, breaks: curve.breaks.map(map).sort() };
}

/** With u and v taken onto the two ranges, and then perhaps swapped. */
export function surfaceOnto(surface, ranges, swap) {
  const ordered = (pair) => (swap ? pair.toReversed() : pair);
  if (surface.type === 'sum') return { ...surface, curves: ordered(surface.curves.map((curve, d) => curveOnto(curve, ranges[d]))) };
  if (surface.type === 'revolution') {
    const [turn, along] = surface.transposed ? ranges.toReversed() : ranges;
    const turned = runsBack(turn) && { axis: surface.axis.toReversed(), angles: [-surface.angles[1], -surface.angles[0]] };
    return {
      ...surface,
      ...turned,
      domain: rising(turn),
      profile: curveOnto(surface.profile, along),
      transposed: surface.transposed !== swap,
    };
  }
  const [rows, columns] = [0, 1].map((d) => indices(surface.knots[d].length - surface.degree[d] - 1, runsBack(ranges[d])));
  const order = swap
    ? columns.flatMap((j) => rows.map((i) => i * columns.length + j))
    : rows.flatMap((i) => columns.map((j) => i * columns.length + j));
  const knots = surfaceDomain(surface).map((domain, d) => surface.knots[d].map(evenly(domain, ranges[d])).sort());
  return { type: 'surface', degree: ordered(surface.degree), knots: ordered(knots), ...netIn(surface, order) };
}

export function randomRange(random, back = random() < 0.5) {
  const start = 10 * random() - 5;
  const range = [start, start + 0.5 + 10 * random()];
  return back ? range.reverse() : range;
}

function shuffled(items, random) {
  const order = items.map((_, i) => [random(), i]).sort(([a], [b]) => a - b);
  const places = [];
  order.forEach(([, i], place) => (places[i] = place));
  return { items: order.map(([, i]) => items[i]), places };
}

/** A curve in (u, v) after the maps of its surface. */
function trimOn(curve, maps, swap) {
  const moved = ([u, v]) => [...(swap ? [maps[1](v), maps[0](u)] : [maps[0](u), maps[1](v)]), 0];
  if (curve.type === 'polycurve') {
    return { ...curve, segments: curve.segments.map((each) => ({ ...each, curve: trimOn(each.curve, maps, swap) })) };
  }
  if (curve.type === 'curve') {
    return { ...curve, points: Float64Array.from(indices(curve.points.length / 3).flatMap((i) => moved(curve.points.subarray(3 * i)))) };
  }
  const centre = moved(curve.centre);
  const axis = (direction) => moved(curve.centre.map((x, c) => x + curve.radius * direction[c])).map((x, c) => x - centre[c]);
  return { ...curve, centre, radius: 1, xAxis: axis(curve.xAxis), yAxis: axis(curve.yAxis) };
}

/** The same solid with every face, trim and edge reparametrised, every loop started elsewhere, and all lists shuffled. */
export function scrambled(brep, random) {
  const vertices = shuffled(brep.vertices, random);
  const ends = (pair, back) => (back ? pair.toReversed() : pair).map((vertex) => vertices.places[vertex]);
  const backwards = brep.edges.map(() => random() < 0.5);
  const edges = shuffled(
    brep.edges.map((edge, i) => ({
      ...edge,
      curve: curveOnto(edge.curve, randomRange(random, backwards[i])),
      vertices: ends(edge.vertices, backwards[i]),
    })),
    random,
  );
  const faces = brep.faces.map(({ surface, reversed, loops }) => {
    const [ranges, swap] = [[randomRange(random), randomRange(random)], random() < 0.5];
    const flip = (runsBack(ranges[0]) !== runsBack(ranges[1])) !== swap;
    const maps = surfaceDomain(surface).map((domain, d) => evenly(domain, ranges[d]));
    const copied = loops.map(({ kind, trims }) => {
      const own = trims.map((trim) => ({
        curve: curveOnto(trimOn(trim.curve, maps, swap), randomRange(random, flip)),
        ...(trim.edge !== undefined && { edge: edges.places[trim.edge] }),
        reversed: (trim.reversed !== flip) !== !!backwards[trim.edge],
        vertices: ends(trim.vertices, flip),
      }));
      const start = Math.floor(random() * own.length);
      if (flip) own.reverse();
      return { kind, trims: [...own.slice(start), ...own.slice(0, start)] };
    });
    return { surface: surfaceOnto(surface, ranges, swap), reversed: reversed !== flip, loops: shuffled(copied, random).items };
  });
  return { type: 'brep', vertices: vertices.items, edges: edges.items, faces: shuffled(faces, random).items };
}
