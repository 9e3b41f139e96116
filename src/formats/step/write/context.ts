/** The units and the uncertainty of what is written. */
import { metresPer, type Units } from '../../../model/units.js';
import { encodeReal, encodeString } from '../syntax/text.js';
import type { Entities, Ref } from './entities.js';

const SI_PREFIXES: Partial<Record<Units, string>> = {
  nm: '.NANO.',
  um: '.MICRO.',
  mm: '.MILLI.',
  cm: '.CENTI.',
  dm: '.DECI.',
  m: '$',
  km: '.KILO.',
};
const NAMES: Partial<Record<Units, string>> = { in: 'INCH', ft: 'FOOT', yd: 'YARD', mi: 'MILE', uin: 'MICROINCH' };

function lengthUnit(units: Units, entities: Entities): Ref {
  const prefix = SI_PREFIXES[units === 'none' ? 'mm' : units];
  if (prefix) return entities.addText(`(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${prefix},.METRE.))`);
  const size = `LENGTH_MEASURE(${encodeReal(Number((1000 * metresPer(units)!).toPrecision(15)))})`;
  const factor = entities.add('LENGTH_MEASURE_WITH_UNIT', size, lengthUnit('mm', entities));
  const exponents = entities.add('DIMENSIONAL_EXPONENTS', '1.,0.,0.,0.,0.,0.,0.');
  return entities.addText(
    `(CONVERSION_BASED_UNIT(${encodeString(NAMES[units] ?? units.toUpperCase())},${factor})LENGTH_UNIT()NAMED_UNIT(${exponents}))`,
  );
}

/** Returns a function that adds a context with an uncertainty. An assembly and its components each need their own. */
export function contextWriter(units: Units, entities: Entities): (uncertainty: number) => Ref {
  const length = lengthUnit(units, entities);
  const angle = entities.addText('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))');
  const solidAngle = entities.addText('(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())');
  return (uncertainty) => {
    const measure = `LENGTH_MEASURE(${encodeReal(uncertainty)})`;
    const stated = entities.add('UNCERTAINTY_MEASURE_WITH_UNIT', measure, length, "'distance_accuracy_value'", "'the widest gap'");
    const assigned = `GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${stated}))GLOBAL_UNIT_ASSIGNED_CONTEXT((${length},${angle},${solidAngle}))`;
    return entities.addText(`(GEOMETRIC_REPRESENTATION_CONTEXT(3)${assigned}REPRESENTATION_CONTEXT('','3D'))`);
  };
}
