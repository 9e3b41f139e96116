import { pointAt } from '../../../src/geometry/vector.js';
import { InputError, check } from '../../../src/index.js';
import { plural } from '../../../src/model/wording.js';
import { component } from '../component.js';
import { readNumber } from '../values.js';
import { PROFILE, REPORT, UZ, figure, modelOf, shapes, toggle } from './common.js';

const NONE = /^\s*-?\s*$/;

function normalsOf(texts: readonly string[], count: number): Float32Array | undefined {
  if (texts.every((text) => NONE.test(text))) return undefined;
  if (texts.length !== count) throw new InputError(`there are ${count} points, and ${plural(texts.length, 'normal')}: give one for each`);
  const vectors = texts.map((text) => text.replace(/[{}]/g, '').split(',').map(readNumber));
  if (vectors.some(({ length }) => length !== 3)) throw new InputError('a normal must be three numbers, as in {0, 0, 1}');
  return Float32Array.from(vectors.flat());
}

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
    LeastSquares: toggle('LS', 'Make that best fit one of least squares'),
    Complete: toggle('C', 'Pass only if every face and curve has points'),
    // Text, since Hops needs a default for every input that may be left empty, and Grasshopper turns vectors into it.
    Normals: {
      kind: 'Text',
      nickname: 'V',
      description: "Each point's normal or probe direction, as in {0, 0, 1}, or - for none",
      access: 'list',
      default: '-',
    },
    Outliers: {
      kind: 'Integer',
      nickname: 'O',
      description: 'Set aside at most this many lone points that are outside',
      default: 0,
      minimum: 0,
    },
    SkipOverhang: toggle('S', "Set aside the points past a free edge or a curve's end"),
    InPlane: toggle('IP', "Measure each contour in its curve's plane"),
    Units: { kind: 'Text', nickname: 'U', description: "The points' units, as in mm, or - for the document's", default: '-' },
  },
  outputs: {
    Pass: { kind: 'Boolean', nickname: 'OK', description: 'True if the verdict is pass' },
    Value: figure('V', "Twice the largest deviation from the zone's centre"),
    Deviations: { ...figure('D', "Each point's signed distance. Positive is out of the material"), access: 'list' },
    Fitted: { kind: 'Point', nickname: 'P', description: 'The points after any best fit', access: 'list' },
    Report: REPORT,
    Verdict: { kind: 'Text', nickname: 'R', description: 'pass, fail or undecided' },
    Summary: { kind: 'Text', nickname: 'S', description: 'The verdict with what it covers, as in: pass on 1 of 6 faces' },
  },
  async solve({ Nominal, Points, Profile, UZ, ProbeRadius, BestFit, Normals, Units, ...more }, document) {
    const options = {
      profile: Profile,
      uz: UZ || undefined,
      probeRadius: ProbeRadius || undefined,
      fit: BestFit ? (more.LeastSquares ? 'least-squares' : 'minimax') : undefined,
      complete: more.Complete,
      outliers: more.Outliers,
      skipOverhang: more.SkipOverhang,
      inPlane: more.InPlane,
      units: NONE.test(Units) ? undefined : Units,
    } as const;
    const measured = { points: Float64Array.from(Points.flat()), normals: normalsOf(Normals, Points.length) };
    const {
      report,
      deviations: { deviations, points },
    } = await check(modelOf(Nominal, document), measured, options);
    for (const note of [...report.caveats, ...report.notes]) document.warn(note);
    return {
      Pass: report.pass,
      Value: Math.max(0, ...report.characteristics.map(({ value = 0 }) => value)),
      Deviations: [...deviations],
      Fitted: Points.map((_, i) => pointAt(points, i)),
      Report: JSON.stringify(report),
      Verdict: report.verdict,
      Summary: report.summary,
    };
  },
});
