/** The components. Each makes a small model of its inputs and calls the operation of the same name. */
import { pointAt } from '../../src/geometry/vector.js';
import {
  annotate,
  check,
  enclose,
  fill,
  reduce,
  verify,
  type EncloseOptions,
  type FillOptions,
  type Model,
  type Outcome,
  type Report,
} from '../../src/index.js';
import { LIMITS } from '../../src/limits.js';
import { LIMIT_KEY } from '../../src/model/bands.js';
import { isDrawing } from '../../src/model/records.js';
import { defaultTolerance } from '../../src/operations/shared/settings.js';
import { component, type Component, type Document } from './component.js';
import { Refusal } from './refusal.js';
import type { Shape } from './values.js';

const geometry = (description: string) => ({ kind: 'Geometry', nickname: 'G', description, access: 'tree' }) as const;
const length = (nickname: string, description: string) => ({ kind: 'Number', nickname, description, default: 0, minimum: 0 }) as const;
const figure = (nickname: string, description: string) => ({ kind: 'Number', nickname, description }) as const;
const toggle = (nickname: string, description: string) => ({ kind: 'Boolean', nickname, description, default: false }) as const;
const shapes = (nickname: string, description: string) => ({ kind: 'Geometry', nickname, description, access: 'list' }) as const;

const DEGREE = {
  kind: 'Integer',
  nickname: 'D',
  description: 'The highest degree in the result',
  default: 3,
  minimum: 1,
  maximum: LIMITS.degree,
} as const;
const PROFILE = { kind: 'Number', nickname: 'W', description: 'The width of the zone', default: 0.1, minimum: 0 } as const;
const UZ = {
  kind: 'Number',
  nickname: 'Z',
  description: "Where the zone's centre lies (ISO UZ). Positive is out of the material",
  default: 0,
} as const;
const REPORT = { kind: 'Text', nickname: 'J', description: 'The full report, as JSON' } as const;

/** Objects are named by their place in the list, from 0. */
function modelOf(list: readonly Shape[], { units, tolerance }: Document): Model {
  return { units, tolerance, objects: list.map((shape, i) => ({ id: String(i), geometry: shape.geometry })) };
}

/** Shows an outcome's reasons and notes on the component. */
async function told<O extends Outcome<Report>>(document: Document, running: Promise<O>): Promise<O> {
  const outcome = await running;
  const { objects, notes } = outcome.report;
  for (const { id, status, reason } of objects) {
    if (reason) document[status === 'failed' ? 'fail' : 'warn'](objects.length > 1 ? `item ${id}: ${reason}` : reason);
  }
  for (const note of notes) document.warn(note);
  return outcome;
}

/** What was drawn, but for labels, which Hops cannot carry. */
function drawingsOf({ objects }: Model, take: (limit: string | undefined) => boolean = () => true): Shape[] {
  return objects.filter((object) => isDrawing(object) && object.geometry.type !== 'label' && take(object.userText![LIMIT_KEY]));
}

export const COMPONENTS: readonly Component[] = [
  component({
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
  }),
  component({
    name: 'verify',
    description: 'Proves or refutes that a result is within a tolerance of its source, at equal parameters',
    inputs: {
      Source: { ...geometry('The original curves, surfaces or Breps'), nickname: 'S' },
      Result: { ...geometry('Their reduced forms, in the same order'), nickname: 'R' },
      Tolerance: length('T', "The distance to prove. 0 takes a quarter of the document's tolerance"),
    },
    outputs: {
      Proved: { kind: 'Boolean', nickname: 'P', description: 'True if it is proved' },
      Bound: figure('B', 'Proved: the two are nowhere further apart. −1 if they cannot be compared'),
      Verdict: { kind: 'Text', nickname: 'V', description: 'Proved, refuted or undecided, with the place and the distance' },
    },
    async solve({ Source, Result, Tolerance }, document) {
      const { report } = await verify(modelOf([Source], document), modelOf([Result], document), {
        tolerance: Tolerance || defaultTolerance(modelOf([], document)).tolerance,
      });
      const [{ verdict = 'undecided', bound = -1, reason }] = report.objects;
      return { Proved: verdict === 'proved', Bound: bound, Verdict: reason ? `${verdict}: ${reason}` : verdict };
    },
  }),
  component({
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
  }),
  component({
    name: 'fill',
    description: 'Makes a harmonic or biharmonic patch through two, three or four boundary curves',
    inputs: {
      Curves: { kind: 'Curve', nickname: 'C', description: 'The curves of one patch, in any direction', access: 'list' },
      Degree: { ...DEGREE, description: "The patch's degree. 0 takes the curves' own", default: 0, minimum: 0 },
      Biharmonic: toggle('B', 'Minimise the bi-Laplacian, and not the Laplacian'),
      Method: { kind: 'Text', nickname: 'M', description: 'direct, hybrid, exact or coons', default: 'direct' },
      Tolerance: length('T', 'How far a curve of several spans may be approximated. 0 keeps every curve'),
    },
    outputs: {
      Patch: { kind: 'Geometry', nickname: 'P', description: 'The patch. A triangle has one side collapsed' },
      Residual: figure('R', 'The L2 norm of its Laplacian or bi-Laplacian'),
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
      return { Patch: model.objects.find(({ id }) => id === report.patch?.id), Residual: report.residual, Report: JSON.stringify(report) };
    },
  }),
  component({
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
  }),
  component({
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
  }),
];

/** In any letter case, and with or without the `.gh` that Compute clients are used to. */
export function componentNamed(name: string): Component {
  const wanted = name
    .trim()
    .toLowerCase()
    .replace(/^\/|\.ghx?$/g, '');
  const found = COMPONENTS.find((candidate) => candidate.name === wanted);
  if (!found) {
    throw new Refusal(
      404,
      `there is no component ${JSON.stringify(name.slice(0, 40))}: use ${COMPONENTS.map((each) => each.name).join(', ')}`,
    );
  }
  return found;
}
