import { verify } from '../../../src/index.js';
import { defaultTolerance } from '../../../src/operations/shared/settings.js';
import { component } from '../component.js';
import { ANGLE, TURN, angleOption, figure, geometry, length, modelOf } from './common.js';

export const verifyComponent = component({
  name: 'verify',
  description: 'Proves or refutes that a result is within a tolerance of its source, at equal parameters',
  inputs: {
    Source: { ...geometry('The original curves, surfaces or Breps'), nickname: 'S' },
    Result: { ...geometry('Their reduced forms, in the same order'), nickname: 'R' },
    Tolerance: length('T', "The distance to prove. 0 takes a quarter of the document's tolerance"),
    Angle: {
      ...ANGLE,
      description: 'In degrees: the most that a normal or a tangent may have turned. 0 requires nothing, and −1 skips the angle',
    },
  },
  outputs: {
    Proved: { kind: 'Boolean', nickname: 'P', description: 'True if it is proved' },
    Bound: figure('B', 'Proved: the two are nowhere further apart. −1 if they cannot be compared'),
    Verdict: {
      kind: 'Text',
      nickname: 'V',
      description: 'Proved, refuted or undecided, with the place, the distance and what was not compared',
    },
    Angle: TURN,
  },
  async solve({ Source, Result, Tolerance, Angle }, document) {
    const { report } = await verify(modelOf([Source], document), modelOf([Result], document), {
      tolerance: Tolerance || defaultTolerance(modelOf([], document)).tolerance,
      angle: angleOption(Angle),
    });
    const [{ verdict = 'undecided', bound = -1, angle = -1, reason, reparametrised }] = report.objects;
    if (reparametrised) for (const note of report.notes) document.warn(note);
    const sentences = [reason ? `${verdict}: ${reason}` : verdict, report.caveats.join(' ')];
    return { Proved: report.pass && verdict === 'proved', Bound: bound, Verdict: sentences.filter(Boolean).join('. '), Angle: angle };
  },
});
