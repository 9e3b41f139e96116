import { reduce } from '../../../src/index.js';
import { component } from '../component.js';
import { ANGLE, DEGREE, TURN, angleOption, figure, geometry, length, modelOf, toggle, told } from './common.js';

export const reduceComponent = component({
  name: 'reduce',
  description: 'Lowers the degree of curves, surfaces and Breps, with a proved bound on how far any point moves',
  inputs: {
    Geometry: geometry('Curves, surfaces or Breps'),
    Degree: DEGREE,
    Tolerance: length('T', "The most that a point may move. 0 takes a quarter of the document's tolerance"),
    Polynomial: toggle('P', 'Leave no weights either, so that circles are approximated too'),
    Angle: ANGLE,
    Simplify: toggle('S', 'Also refit what has the degree already, where that saves control points'),
    Trims: toggle('2D', "Lower a Brep's 2D trims too"),
    Arcs: toggle('Ar', 'Turn planar curves into tangent arcs and lines. Their bound is on the Hausdorff distance'),
  },
  outputs: {
    Result: {
      kind: 'Geometry',
      nickname: 'R',
      description: 'The reduced geometry. What cannot be done comes back unchanged, with an error',
    },
    Bound: figure('B', 'Proved: no point has moved further than this'),
    Angle: TURN,
  },
  async solve({ Geometry, Degree, Tolerance, Polynomial, Angle, Simplify, Trims, Arcs }, document) {
    const limits = { tolerance: Tolerance || undefined, angle: angleOption(Angle) };
    const options = { degree: Degree, polynomial: Polynomial, simplify: Simplify, trims: Trims, arcs: Arcs, ...limits };
    const { model, report } = await told(document, reduce(modelOf([Geometry], document), options));
    const [{ bound = 0, angle = -1, angleReason }] = report.objects;
    if (angleReason) document.warn(`The angle is not proved: ${angleReason}`);
    return { Result: { ...Geometry, geometry: model.objects[0].geometry }, Bound: bound, Angle: angle };
  },
});
