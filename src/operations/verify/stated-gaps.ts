/** How wide a file says that an object's gaps may be. A reader closes whatever is narrower, so a wider claim can hide a fault. */
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import { placementStretch } from '../../model/placement.js';
import { metresPer } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import { CAVEAT } from './caveats.js';
import { fail, type Finding } from './finding.js';

/** In metres: what tolband states in STEP for a model that has no tolerance. */
const ASSUMED = 1e-6;

/** An edge and its face each move by the tolerance, and the bounds that were added may be a little loose. */
const GROWTH = 2.5;

function statedIn(model: Model): (object: ModelObject) => number {
  const stretchOf = placementStretch(model);
  return (object) => {
    const { geometry } = object;
    const parts = geometry.type === 'brep' ? [...geometry.edges, ...geometry.vertices] : [];
    return stretchOf(object) * parts.reduce((most, { tolerance }) => Math.max(most, tolerance), 0);
  };
}

/** Returns a function that amends the finding on an object and one of its counterparts. */
export function gapReviewer(
  source: Model,
  result: Model,
  tolerance: number,
): (object: ModelObject, other: ModelObject) => Partial<Finding> {
  const [before, after] = [statedIn(source), statedIn(result)];
  const least = source.tolerance ?? ASSUMED / (metresPer(source.units) ?? 1e-3);
  return (object, other) => {
    const [own, uncertainty] = [storedOf(source, object)?.uncertainty, storedOf(result, other)?.uncertainty];
    const isPatched = own !== undefined && uncertainty !== undefined && source.origin?.format === result.origin?.format;
    const stated = Math.max(least, own ?? 0, isPatched ? 0 : before(object));
    if ((uncertainty ?? after(other)) <= stated * (1 + 1e-9) + GROWTH * tolerance) return {};
    if (uncertainty === undefined) return { caveat: CAVEAT.gaps };
    const [from, to] = [stated, uncertainty].map((length) => formatLength(length, source.units));
    return fail('undecided', `its stated uncertainty has grown from ${from} to ${to}, and a reader may close whatever is narrower`);
  };
}
