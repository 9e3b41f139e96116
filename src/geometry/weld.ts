import type { Mesh } from './types.js';

/** For each point, the first one at the same place. Files repeat points along creases and texture seams. */
export function weldPoints(points: Float64Array): Uint32Array {
  const firsts = new Uint32Array(points.length / 3);
  // An open hash table, since a scan has millions of corners and a Map of them takes gigabytes.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * firsts.length + 2))).fill(-1);
  const point = new Float64Array(3);
  const words = new Int32Array(point.buffer);
  for (let i = 0; i < firsts.length; i++) {
    // Adding zero turns −0 into 0.
    for (let c = 0; c < 3; c++) point[c] = points[3 * i + c] + 0;
    let hash = 0;
    for (let k = 0; k < 6; k++) {
      hash = Math.imul(hash ^ words[k] ^ (words[k] >>> 15), 0x9e3779b1);
      hash ^= hash >>> 16;
    }
    for (; ; hash++) {
      const slot = hash & (slots.length - 1);
      const other = slots[slot] < 0 ? (slots[slot] = i) : slots[slot];
      firsts[i] = other;
      if (other === i || (points[3 * other] === point[0] && points[3 * other + 1] === point[1] && points[3 * other + 2] === point[2])) {
        break;
      }
    }
  }
  return firsts;
}

type Triangles = Pick<Mesh, 'points' | 'triangles'>;

/** With each place once, in the order of first appearance. */
export function weldedMesh({ points, triangles }: Triangles): Triangles {
  const ranks = weldPoints(points);
  const kept = new Float64Array(points.length);
  let count = 0;
  for (let i = 0; i < ranks.length; i++) {
    if (ranks[i] !== i) ranks[i] = ranks[ranks[i]];
    else {
      for (let c = 0; c < 3; c++) kept[3 * count + c] = points[3 * i + c];
      ranks[i] = count++;
    }
  }
  return { points: kept.slice(0, 3 * count), triangles: triangles.map((index) => ranks[index]) };
}

/** Each place once, in the order of first appearance. */
export function distinctPoints(points: Float64Array): Float64Array {
  const firsts = weldPoints(points).filter((first, i) => first === i);
  return new Float64Array(3 * firsts.length).map((_, at) => points[3 * firsts[Math.floor(at / 3)] + (at % 3)]);
}
