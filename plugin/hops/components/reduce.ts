import { reduce } from '../../../src/index.js';
import { component } from '../component.js';
import { DEGREE, figure, geometry, length, modelOf, toggle, told } from './common.js';

export const reduceComponent = component({
  name: 'reduce',
  description: 'Lowers the degree of curves, surfaces and Breps, with a proved bound on how far any point moves',
  inputs: {
    Geometry: geometry('Curves, surfaces or Breps'),
    Degree: DEGREE,
    Tolerance: length('T', "The most that a point may move. 0 takes a quarter of the document's tolerance"),
    Polynomial: toggle('P', 'Leave no weights either, so that circles are approximated too'),
  },
  outputs: {
    Result: {
      kind: 'Geometry',
      nickname: 'R',
      description: 'The reduced geometry. What cannot be done comes back unchanged, with an error',
    },
    Bound: figure('B', 'Proved: no point has moved further than this'),
  },
  async solve({ Geometry, Degree, Tolerance, Polynomial }, document) {
    const options = { degree: Degree, tolerance: Tolerance || undefined, polynomial: Polynomial };
    const { model, report } = await told(document, reduce(modelOf([Geometry], document), options));
    return { Result: { ...Geometry, geometry: model.objects[0].geometry }, Bound: report.objects[0].bound ?? 0 };
  },
});
