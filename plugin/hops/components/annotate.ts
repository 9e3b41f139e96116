import { annotate } from '../../../src/index.js';
import { component } from '../component.js';
import { PROFILE, UZ, drawingsOf, geometry, modelOf, shapes, told } from './common.js';

export const annotateComponent = component({
  name: 'annotate',
  description: 'Draws a profile tolerance zone around curves, surfaces, Breps or meshes',
  inputs: {
    Geometry: geometry('Curves, surfaces, Breps or meshes'),
    Profile: PROFILE,
    UZ,
    Datums: { kind: 'Text', nickname: 'D', description: 'Datum letters, as in A|B, or - for none', default: '-' },
  },
  outputs: {
    Upper: shapes('U', 'The upper limit, or the tube around a space curve'),
    Lower: shapes('L', 'The lower limit'),
    Label: { kind: 'Text', nickname: 'T', description: 'The callout, as on a drawing' },
  },
  async solve({ Geometry, Profile, UZ, Datums }, document) {
    const options = { profile: Profile, uz: UZ || undefined, datums: /^\s*-?\s*$/.test(Datums) ? undefined : Datums };
    const { model, report } = await told(document, annotate(modelOf([Geometry], document), options));
    const Label = report.objects[0].bands[0]?.label ?? '';
    return { Upper: drawingsOf(model, (limit) => limit !== 'lower'), Lower: drawingsOf(model, (limit) => limit === 'lower'), Label };
  },
});
