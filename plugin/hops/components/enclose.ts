import { enclose, type EncloseOptions } from '../../../src/index.js';
import { component } from '../component.js';
import { DEGREE, REPORT, drawingsOf, figure, geometry, length, modelOf, shapes, told } from './common.js';

export const encloseComponent = component({
  name: 'enclose',
  description: 'Makes a thin polynomial interval net that is proved to contain the geometry',
  inputs: {
    Geometry: geometry('Curves, surfaces or Breps'),
    Degree: DEGREE,
    Tolerance: length('T', 'The widest that the band may be. 0 cuts no span'),
    Method: { kind: 'Text', nickname: 'M', description: 'lp, analytic or hybrid', default: 'lp' },
  },
  outputs: {
    Centre: shapes('C', 'The centre of the net: one for each face of a Brep'),
    Band: shapes('B', 'The band, drawn'),
    Width: figure('W', 'Proved: the band is nowhere wider along an axis. −1 if there is none'),
    Report: REPORT,
  },
  async solve({ Geometry, Degree, Tolerance, Method }, document) {
    const options = {
      degree: Degree,
      tolerance: Tolerance || undefined,
      method: Method.trim().toLowerCase() as EncloseOptions['method'],
      draw: true,
    };
    const { model, report } = await told(document, enclose(modelOf([Geometry], document), options));
    const nets = new Set(report.objects[0].nets?.map(({ id }) => id));
    return {
      Centre: model.objects.filter(({ id }) => nets.has(id)),
      Band: drawingsOf(model),
      Width: report.objects[0].width ?? -1,
      Report: JSON.stringify(report),
    };
  },
});
