/** A Brep or a surface against the trimmed surfaces that a file made of it: each surface, trim and edge within the bound. */
import { InputError } from '../errors.js';
import { curveDomain } from '../geometry/domain.js';
import { asRevolution } from '../geometry/exchange/analytic.js';
import { bordersOf, isWholeBorder } from '../geometry/exchange/sides.js';
import type { Border, LooseFace } from '../geometry/exchange/types.js';
import { roundDown, roundUp } from '../geometry/rounding.js';
import { stretchBound } from '../geometry/stretch.js';
import { determinant } from '../geometry/transform.js';
import { transformSurface } from '../geometry/transform-shape.js';
import type { Brep, Curve, Face, NurbsSurface, Revolution, Surface } from '../geometry/types.js';
import { regionOf } from './angle/region.js';
import { scaledBy, sumOf, type Bound } from './bound.js';
import { IDENTICAL, WorstPart, sameData, type Comparison } from './compare.js';
import { compareForms, compareWithCarrier, compareWithPath, constructed, type ConversionOptions } from './converted.js';
import { placedForm, splineForm } from './enclosure.js';
import { trimMove } from './parameter-curve.js';
import { hasArcs, rationalisedCurve } from './rationalised.js';
import { mappedTrim, reparametrised, type Alignment } from './reparametrise.js';

/** The one in which a file's surface has `sign` times the placed source's normal. A revolution there has its profile along u. */
function alignmentOf(source: Surface, result: Surface, sign: number, { applied }: ConversionOptions): Alignment {
  if (result.type === 'surface') return { swapped: sign < 0, reversed: [] };
  const revolution = result.type === 'revolution' && asRevolution(applied ? transformSurface(applied, source) : source);
  if (!revolution) throw new InputError('it has become a surface of another kind');
  const { transposed } = revolution;
  return { swapped: !transposed, reversed: transposed ? [sign < 0, false] : [false, sign > 0] };
}

function compareSurfaces(source: Surface, result: Surface, alignment: Alignment, options: ConversionOptions): Comparison {
  const { shape, slack } = reparametrised(source, result, alignment);
  if (slack) throw new InputError('it has another domain');
  if (shape.type === 'surface') return compareWithCarrier(source, shape as NurbsSurface, options);
  return compareForms(
    placedForm(splineForm(source), options.applied),
    constructed(splineForm(shape), (shape as Revolution).axis[0]),
    options,
  );
}

/** `signs` are those of `Sides`. A lone surface has no borders to compare. Throws an `InputError` if they differ in anything but distance. */
export function compareWithFaces(
  source: Brep,
  isLone: boolean,
  signs: readonly number[],
  faces: readonly LooseFace[],
  options: ConversionOptions,
): Comparison {
  if (faces.length !== source.faces.length) throw new InputError(`it has ${faces.length} faces, and the source has ${source.faces.length}`);
  const { applied } = options;
  const [mirror, stretch] = applied ? [Math.sign(determinant(applied)), stretchBound(applied)] : [1, 1];
  const worst = new WorstPart(options);

  const compareFace = (face: Face, { surface, loops }: LooseFace, sign: number, part: string): void => {
    const borders = isLone ? [] : bordersOf(source, face, sign < 0);
    const isAlike = ({ edges, trims }: Border, k: number): boolean =>
      edges.length === borders[k].edges.length && [0, borders[k].trims.length].includes(trims.length);
    let [alignment, moved]: [Alignment | undefined, Bound] = [undefined, IDENTICAL.bound];
    worst.include(part, (own) => {
      if (loops.length !== borders.length || !loops.every(isAlike)) throw new InputError('it has other loops');
      alignment = alignmentOf(face.surface, surface, sign, own);
      const comparison = compareSurfaces(face.surface, surface, alignment, { ...own, sufficient: 0, region: regionOf([face]) });
      moved = comparison.bound;
      return comparison;
    });
    // ‖Q(c′) − A S(c)‖ ≤ ‖Q(c′) − A S(c′)‖ + ‖A‖ ‖S(c′) − S(c)‖, for the trims c and c′, and the transform A that was applied.
    const compareTrim = (trim: Curve, other: Curve, { tolerance = Infinity }: ConversionOptions): Comparison => {
      const [given, { curve, play = [0, 0] }] = [rationalisedCurve(trim), mappedTrim(face.surface, surface, alignment!, other)];
      if (!sameData(curveDomain(given.curve), curveDomain(curve))) throw new InputError('a trim of it has another domain');
      if (sameData([given.curve, play, given.slack], [curve, [0, 0], 0])) return IDENTICAL;
      const left = roundDown((tolerance - moved) / stretch);
      const from = (form: Curve, slack: number): Bound =>
        trimMove(face.surface, form, curve, { tolerance: left > 0 ? left : undefined, play: play.map((share) => roundUp(share + slack)) });
      // An arc that was written as it is has its rational form's parameters, and one that was refitted has its own.
      const first = from(given.curve, given.slack);
      const second = hasArcs(trim) && !(first <= left) ? from(trim, 0) : first;
      return { bound: sumOf(scaledBy(second < first ? second : first, stretch), moved), attained: 0 };
    };
    const keepsParameters = !(surface.type === 'surface' && surface.weights && hasArcs(face.surface));
    loops.forEach(({ edges, trims }, k) => {
      const own = borders[k];
      edges.forEach((edge, i) => worst.include(`${part}, edge ${i} of loop ${k}`, (limits) => compareWithPath(own.edges[i], edge, limits)));
      if (keepsParameters) {
        trims.forEach((trim, i) => worst.include(`${part}, trim ${i} of loop ${k}`, (limits) => compareTrim(own.trims[i], trim, limits)));
      } else if (trims.length && !(isWholeBorder(face.surface, own.trims) && isWholeBorder(surface, trims))) {
        throw new InputError(`${part}: its trims are in other parameters`);
      }
    });
  };
  source.faces.forEach((face, i) => compareFace(face, faces[i], signs[i] * mirror, `face ${i}`));
  return worst.comparison;
}
