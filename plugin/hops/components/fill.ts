import { fill, type FillOptions } from '../../../src/index.js';
import { component } from '../component.js';
import { DEGREE, REPORT, figure, length, modelOf, toggle, told } from './common.js';

export const fillComponent = component({
  name: 'fill',
  description: 'Makes a harmonic or biharmonic patch through boundary curves',
  inputs: {
    Curves: { kind: 'Curve', nickname: 'C', description: 'The curves of one patch, in any direction', access: 'list' },
    Degree: { ...DEGREE, description: "The patch's degree. 0 takes the curves' own", default: 0, minimum: 0 },
    Biharmonic: toggle('B', 'Minimise the bi-Laplacian, and not the Laplacian'),
    Method: { kind: 'Text', nickname: 'M', description: 'direct, hybrid, exact or coons', default: 'direct' },
    Tolerance: length('T', 'How far a curve of several spans may be approximated. 0 keeps every curve'),
  },
  outputs: {
    Patch: { kind: 'Geometry', nickname: 'P', description: 'The patch. A triangle has one side collapsed' },
    Residual: figure('R', "The L2 norm of its Laplacian or bi-Laplacian, or the root of a trimmed patch's energy"),
    Report: REPORT,
  },
  async solve({ Curves, Degree, Biharmonic, Method, Tolerance }, document) {
    const options = {
      degree: Degree || undefined,
      biharmonic: Biharmonic,
      method: Method.trim().toLowerCase() as FillOptions['method'],
      tolerance: Tolerance || undefined,
    };
    const { model, report } = await told(document, fill(modelOf(Curves, document), options));
    if (report.reason) document.fail(report.reason);
    return { Patch: model.objects.find(({ id }) => id === report.patch?.id), Residual: report.residual, Report: JSON.stringify(report) };
  },
});
