/** The ways in which a solid reaches the server and comes back. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { readModel, verify } from '../../src/index.js';
import { geometriesOf, outputsOf, post, requestOf, sampledDeviation } from '../support/hops.js';

/** Solves as Hops does, and expects no error. */
export const hopsAt =
  (url) =>
  async (...request) => {
    const reply = await post(`${url}/solve`, requestOf(...request));
    expect(reply).toMatchObject({ status: 200, errors: [] });
    return outputsOf(reply);
  };

export function expectReduced(source, result, bound, tolerance) {
  expect([result.isValid, result.isSolid]).toEqual([true, source.isSolid]);
  expect(sampledDeviation(source, result)).toBeGreaterThan(0);
  expect(sampledDeviation(source, result)).toBeLessThanOrEqual(bound);
  expect(bound).toBeLessThanOrEqual(tolerance);
}

const solidIn = (file) => geometriesOf(file).find((geometry) => geometry.isSolid && geometry.faces);

export function solidTests(url, path) {
  const hops = hopsAt(url);
  // Its default is a public host.
  const compute = createRequire(import.meta.url)('compute-rhino3d');
  compute.url = `${url}/`;

  it('through Hops', async () => {
    const solid = solidIn(path);
    const { Result, Bound } = await hops('reduce', { Geometry: [solid], Degree: [3], Tolerance: [0], Polynomial: [true] });
    expectReduced(solid, Result['{0}'][0], Bound['{0}'][0], 0.0025);
    expect((await hops('verify', { Source: [solid], Result: Result['{0}'] })).Proved['{0}']).toEqual([true]);
  });

  it.each(['reduce', `${url}/definitions/Reduce.gh`])('through compute-rhino3d, as %#', async (definition) => {
    const solid = solidIn(path);
    const trees = Object.entries({ 'RH_IN:Geometry': JSON.stringify(solid.encode()), Tolerance: 0.002, Polynomial: true }).map(
      ([name, value]) => {
        const tree = new compute.Grasshopper.DataTree(name);
        tree.append([0, 1], [value]);
        return tree;
      },
    );
    const { Result, Bound } = outputsOf(await compute.Grasshopper.evaluateDefinition(definition, trees));
    expectReduced(solid, Result['{0;1}'][0], Bound['{0;1}'][0], 0.002);
  });

  it('as a whole .3dm', async () => {
    const { status, report, file } = await post(`${url}/files/reduce?polynomial&tolerance=0.003`, readFileSync(path));
    expect([status, report.pass]).toEqual([200, true]);
    expectReduced(solidIn(path), solidIn(Buffer.from(file, 'base64')), Math.max(...report.objects.map(({ bound = 0 }) => bound)), 0.003);
  });

  it('as a whole .glb', async () => {
    const glb = Buffer.from((await post(`${url}/files/convert?to=glb`, readFileSync(path))).file, 'base64');
    const reduced = await post(`${url}/files/reduce?polynomial=true&tolerance=0.003`, glb);
    const result = Buffer.from(reduced.file, 'base64');
    expect([reduced.format, (await verify(await readModel(glb, 'a.glb'), await readModel(result, 'b.glb'))).report.pass]).toEqual([
      'glb',
      true,
    ]);
    expectReduced(solidIn(path), solidIn(Buffer.from((await post(`${url}/files/convert?to=3dm`, result)).file, 'base64')), 0.003, 0.003);
  });
}
