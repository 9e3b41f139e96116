/** Contours and maxima of a smooth function on [0, 1]², found from a grid. What is smaller than a step of it can be missed. */

export type Place = readonly [u: number, v: number];

const between = (a: Place, b: Place): Place => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

function tabulate(f: (place: Place) => number, steps: number): number[][] {
  return Array.from({ length: steps + 1 }, (_, i) => Array.from({ length: steps + 1 }, (_, j) => f([i / steps, j / steps])));
}

/** Chords of the curves where f stops being positive, with their ends on those curves. Where four ends meet in a cell, all are joined. */
export function zeroContour(f: (place: Place) => number, steps: number): [Place, Place][] {
  const values = tabulate(f, steps);
  const crossing = (from: Place, to: Place): Place[] => {
    if (values[from[0]][from[1]] > 0 === values[to[0]][to[1]] > 0) return [];
    let [inside, outside] = (values[from[0]][from[1]] > 0 ? [from, to] : [to, from]).map(([i, j]): Place => [i / steps, j / steps]);
    for (let round = 0; round < 30; round++) {
      const middle = between(inside, outside);
      if (f(middle) > 0) inside = middle;
      else outside = middle;
    }
    return [outside];
  };
  const chords: [Place, Place][] = [];
  for (let i = 0; i < steps; i++) {
    for (let j = 0; j < steps; j++) {
      const ring: Place[] = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ];
      const ends = ring.flatMap((corner, k) => crossing(corner, ring[(k + 1) % 4]));
      ends.forEach((from, k) => ends.slice(k + 1).forEach((to) => (from[0] !== to[0] || from[1] !== to[1]) && chords.push([from, to])));
    }
  }
  return chords;
}

const NEIGHBOURS = [-1, 0, 1].flatMap((i) => [-1, 0, 1].flatMap((j) => (i || j ? [[i, j]] : [])));

/** A compass search, which also finds a maximum on the domain's border. */
function climb(f: (place: Place) => number, start: Place, firstStep: number): Place {
  let [place, height] = [start, f(start)];
  for (let step = firstStep, round = 0; step > 1e-9 && round < 1000; round++) {
    const from = place;
    for (const [i, j] of NEIGHBOURS) {
      const next: Place = [Math.min(1, Math.max(0, from[0] + i * step)), Math.min(1, Math.max(0, from[1] + j * step))];
      const value = f(next);
      if (value > height) [place, height] = [next, value];
    }
    if (place === from) step /= 2;
  }
  return place;
}

/** One place for each peak. A level ridge or a plateau gives its ends or corners, and may give more. */
export function localMaxima(f: (place: Place) => number, steps: number): Place[] {
  const values = tabulate(f, steps);
  const peaks: Place[] = [];
  values.forEach((row, i) =>
    row.forEach((value, j) => {
      const isLevelThrough = ([a, b]: number[]): boolean => values[i + a]?.[j + b] === value && values[i - a]?.[j - b] === value;
      if (NEIGHBOURS.some(([a, b]) => values[i + a]?.[j + b] > value) || NEIGHBOURS.some(isLevelThrough)) return;
      const peak = climb(f, [i / steps, j / steps], 0.5 / steps);
      if (peaks.every(([u, v]) => Math.hypot(u - peak[0], v - peak[1]) > 1e-6)) peaks.push(peak);
    }),
  );
  return peaks;
}
