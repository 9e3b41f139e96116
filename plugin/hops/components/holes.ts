import { fill } from '../../../src/index.js';
import { component } from '../component.js';
import { REPORT, geometry, length, modelOf, toggle, told } from './common.js';

export const holesComponent = component({
  name: 'holes',
  description: 'Closes the holes of a Brep, and joins the patches in',
  inputs: {
    Geometry: geometry('A Brep with naked edges'),
    Tangent: { ...toggle('N', 'Be tangent to the faces round each hole, where they allow it'), default: true },
    Tolerance: length('T', "The widest gap between a patch and the edges. 0 takes the document's"),
    Angle: length('A', "In degrees: the most that a patch may turn from a neighbour. 0 takes the document's angle tolerance"),
  },
  outputs: {
    Result: { kind: 'Geometry', nickname: 'R', description: 'The Brep. New faces come last' },
    Solid: { kind: 'Boolean', nickname: 'S', description: 'Whether it is left with no naked edge' },
    Report: REPORT,
  },
  async solve({ Geometry, Tangent, Tolerance, Angle }, document) {
    const options = { holes: true, neighbours: Tangent, tolerance: Tolerance || undefined, angle: Angle || undefined } as const;
    const { model, report } = await told(document, fill(modelOf([Geometry], document), options));
    for (const caveat of report.caveats) document.warn(caveat);
    return {
      Result: { ...Geometry, geometry: model.objects[0].geometry },
      Solid: !!report.objects[0].solid,
      Report: JSON.stringify(report),
    };
  },
});
