import { pointAt } from '../../../src/geometry/vector.js';
import { check } from '../../../src/index.js';
import { component } from '../component.js';
import { PROFILE, REPORT, UZ, figure, modelOf, shapes, toggle } from './common.js';

export const checkComponent = component({
  name: 'check',
  description: 'Holds measured points against a profile zone around the true geometry',
  inputs: {
    Nominal: shapes('N', 'The part: curves, surfaces, Breps or meshes'),
    Points: { kind: 'Point', nickname: 'P', description: 'The measured points', access: 'list' },
    Profile: PROFILE,
    UZ,
    ProbeRadius: { kind: 'Number', nickname: 'R', description: 'The radius of the probe whose centres were measured', default: 0 },
    BestFit: toggle('F', 'First move the points rigidly, to make the largest deviation least'),
  },
  outputs: {
    Pass: { kind: 'Boolean', nickname: 'OK', description: 'True if every point is in the zone' },
    Value: figure('V', "Twice the largest deviation from the zone's centre"),
    Deviations: { ...figure('D', "Each point's signed distance. Positive is out of the material"), access: 'list' },
    Fitted: { kind: 'Point', nickname: 'P', description: 'The points after any best fit', access: 'list' },
    Report: REPORT,
  },
  async solve({ Nominal, Points, Profile, UZ, ProbeRadius, BestFit }, document) {
    const options = { profile: Profile, uz: UZ || undefined, probeRadius: ProbeRadius || undefined, bestFit: BestFit };
    const {
      report,
      deviations: { deviations, points },
    } = await check(modelOf(Nominal, document), Points, options);
    for (const note of report.notes) document.warn(note);
    return {
      Pass: report.pass,
      Value: Math.max(0, ...report.characteristics.map(({ value = 0 }) => value)),
      Deviations: [...deviations],
      Fitted: Points.map((_, i) => pointAt(points, i)),
      Report: JSON.stringify(report),
    };
  },
});
