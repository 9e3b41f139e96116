/** Exact rational arithmetic and exact evaluators, which share no code with src. */

const abs = (n) => (n < 0n ? -n : n);
const bitLength = (n) => abs(n).toString(16).length * 4;

/** A fraction of BigInts with a positive denominator. It is not kept in lowest terms: the gcd costs more than it saves. */
export class Exact {
  constructor(
    readonly n: bigint,
    readonly d = 1n,
  ) {}

  /** The very value of a double. */
  static of(value) {
    if (value instanceof Exact) return value;
    if (!Number.isFinite(value)) throw new Error(`${value} is not finite`);
    let shift = 0n;
    for (; !Number.isInteger(value); shift++) value *= 2;
    return new Exact(BigInt(value), 1n << shift);
  }

  add(other) {
    const { n, d } = Exact.of(other);
    if (this.d % d === 0n) return new Exact(this.n + n * (this.d / d), this.d);
    if (d % this.d === 0n) return new Exact(this.n * (d / this.d) + n, d);
    return new Exact(this.n * d + n * this.d, this.d * d);
  }

  sub(other) {
    return this.add(Exact.of(other).mul(-1));
  }

  mul(other) {
    const { n, d } = Exact.of(other);
    return new Exact(this.n * n, this.d * d);
  }

  div(other) {
    const { n, d } = Exact.of(other);
    if (n === 0n) throw new Error('division by zero');
    return new Exact(this.n * (n < 0n ? -d : d), this.d * abs(n));
  }

  /** −1, 0 or 1. */
  compare(other) {
    const { n, d } = Exact.of(other);
    const difference = this.n * d - n * this.d;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  /** Cut to a multiple of 2⁻²⁰⁰, for series that have no exact value. */
  truncated() {
    return new Exact((this.n << 200n) / this.d, 1n << 200n);
  }

  toNumber() {
    const shift = bitLength(this.d) - bitLength(this.n) + 80;
    return Number(shift > 0 ? (this.n << BigInt(shift)) / this.d : this.n / (this.d << BigInt(-shift))) * 2 ** -shift;
  }
}

const sum = (values) => values.reduce((a, b) => a.add(b), Exact.of(0));
const dot = (a, b) => sum(a.map((x, c) => x.mul(b[c])));
const vector = (values) => [...values].map(Exact.of);
const remap = (t, [a, b], [c, d]) => Exact.of(t).sub(a).div(Exact.of(b).sub(a)).mul(Exact.of(d).sub(c)).add(c);

/** The first B-spline that is not zero at t, and the values from there on times one positive integer. */
function scaledBasis(degree, knots, t) {
  const at = Exact.of(t);
  let span = degree;
  const end = knots[knots.length - degree - 1];
  while (knots[span + 1] < end && at.compare(knots[span + 1]) >= 0) span++;
  const near = vector(knots.slice(span - degree, span + degree + 2));
  const unit = near.reduce((most, { d }) => (d > most ? d : most), 1n);
  const whole = near.map(({ n, d }) => n * (unit / d) * at.d);
  const x = at.n * unit;
  let values = [1n];
  for (let level = 1; level <= degree; level++) {
    const widths = values.map((_, r) => whole[degree + r + 1] - whole[degree + r + 1 - level]);
    const common = [...new Set(widths)].reduce((a, b) => a * b);
    const next = Array(level + 1).fill(0n);
    values.forEach((value, r) => {
      const share = value * (common / widths[r]);
      next[r] += (whole[degree + r + 1] - x) * share;
      next[r + 1] += (x - whole[degree + r + 1 - level]) * share;
    });
    values = next;
  }
  return [span - degree, values];
}

/** Σ share · w · P / Σ share · w over [index, share] pairs. */
function blend(net, field, terms) {
  const shares = terms.map(([index, share]) => share.mul(net.weights?.[index] ?? 1));
  const total = sum(shares);
  return [0, 1, 2].map((c) => sum(terms.map(([index], k) => shares[k].mul(net[field][3 * index + c]))).div(total));
}

/** Within 2⁻¹⁹⁰. */
function cosineAndSine(angle) {
  const parts = [Exact.of(0), Exact.of(0)];
  const x = angle.truncated();
  for (let k = 0, term = Exact.of(1); term.n !== 0n; term = term.mul(x).div(++k).truncated()) {
    parts[k % 2] = parts[k % 2].add(k % 4 < 2 ? term : term.mul(-1));
  }
  return parts;
}

function unitVector(values) {
  const square = dot(values, values);
  let root = Exact.of(Math.sqrt(square.toNumber()));
  for (let i = 0; i < 3; i++) root = root.add(square.div(root)).div(2).truncated();
  return values.map((x) => x.div(root).truncated());
}

const factorial = (n) => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));
const power = ({ n, d }, k) => new Exact(n ** BigInt(k), d ** BigInt(k));

/** The point (or with `field`, the radii) of any curve, surface or triangle, as three `Exact`s. Angles are good to 2⁻¹⁸⁰. */
export function exactPoint(geometry, [u, v]: unknown[], field = 'points') {
  const { degree, knots } = geometry;
  switch (geometry.type) {
    case 'curve': {
      const [first, values] = scaledBasis(degree, knots, u);
      return blend(
        geometry,
        field,
        values.map((value, i) => [first + i, new Exact(value)]),
      );
    }
    case 'surface': {
      const [[i0, a], [j0, b]] = [scaledBasis(degree[0], knots[0], u), scaledBasis(degree[1], knots[1], v)];
      const columns = knots[1].length - degree[1] - 1;
      return blend(
        geometry,
        field,
        a.flatMap((x, i) => b.map((y, j) => [(i0 + i) * columns + j0 + j, new Exact(x * y)])),
      );
    }
    case 'triangle': {
      const [s, t] = vector([u, v]);
      const terms = [];
      for (let i = 0; i <= degree; i++) {
        for (let j = 0, k = degree - i; k >= 0; j++, k--) {
          const ways = new Exact(factorial(degree) / (factorial(i) * factorial(j) * factorial(k)));
          terms.push([
            terms.length,
            ways
              .mul(power(s, i))
              .mul(power(t, j))
              .mul(power(Exact.of(1).sub(s).sub(t), k)),
          ]);
        }
      }
      return blend(geometry, field, terms);
    }
    case 'arc': {
      const [cos, sin] = cosineAndSine(remap(u, geometry.domain, geometry.angles));
      return geometry.centre.map((x, c) => cos.mul(geometry.xAxis[c]).add(sin.mul(geometry.yAxis[c])).mul(geometry.radius).add(x));
    }
    case 'polycurve': {
      const { breaks, segments } = geometry;
      const i = segments.findLastIndex((_, k) => k === 0 || Exact.of(u).compare(breaks[k]) >= 0);
      return exactPoint(segments[i].curve, [remap(u, [breaks[i], breaks[i + 1]], segments[i].range)]);
    }
    case 'sum': {
      const [a, b] = [exactPoint(geometry.curves[0], [u]), exactPoint(geometry.curves[1], [v])];
      return a.map((x, c) => x.add(b[c]).add(geometry.offset[c]));
    }
    default: {
      const [turn, along] = geometry.transposed ? [v, u] : [u, v];
      const [cos, sin] = cosineAndSine(remap(turn, geometry.domain, geometry.angles));
      const [from, to] = geometry.axis;
      const k = unitVector(vector(to).map((x, c) => x.sub(from[c])));
      const p = exactPoint(geometry.profile, [along]).map((x, c) => x.sub(from[c]).truncated());
      const rise = dot(k, p).mul(Exact.of(1).sub(cos));
      const across = (c) => k[(c + 1) % 3].mul(p[(c + 2) % 3]).sub(k[(c + 2) % 3].mul(p[(c + 1) % 3]));
      return p.map((x, c) => x.mul(cos).add(across(c).mul(sin)).add(k[c].mul(rise)).add(from[c]));
    }
  }
}

/** The distance between two shapes at one parameter, to 2⁻¹⁹⁰ before it is rounded to a double. */
export function exactDistance(a, b, at) {
  const other = exactPoint(b, at);
  const difference = exactPoint(a, at).map((x, c) => x.truncated().sub(other[c].truncated()));
  return Math.sqrt(dot(difference, difference).toNumber());
}

const STEP = new Exact(1n, 1n << 80n);

/** The normal, or a curve's tangent, times a power of 2⁻⁸⁰: by differences of that step, taken towards `ways`. */
function exactNormal(geometry, at, ways) {
  const here = exactPoint(geometry, at);
  const [a, b] = at.map((t, d) =>
    exactPoint(geometry, at.with(d, STEP.mul(ways[d]).add(t))).map((x, c) => x.truncated().sub(here[c].truncated()).mul(ways[d])),
  );
  return b ? cross(a, b) : a;
}

const cross = (a, b) => [1, 2, 0].map((c) => a[c].mul(b[(c + 1) % 3]).sub(a[(c + 1) % 3].mul(b[c])));

/** The angle in degrees between two shapes' normals at one parameter, and the length of the first. A triangle takes its own (u, v). */
export function exactAngle(a, b, at, ways = [1, 1]) {
  const [n, m] = [a, b].map((shape) => exactNormal(shape, at, ways));
  const [across, along] = [cross(n, m), dot(n, m)];
  const tangent = Math.sqrt(dot(across, across).div(along.mul(along)).toNumber());
  const degrees = (Math.atan(tangent) * 180) / Math.PI;
  return { degrees: along.n > 0n ? degrees : 180 - degrees, length: Math.sqrt(dot(n, n).toNumber()) * 2 ** (80 * at.length) };
}
