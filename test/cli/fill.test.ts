import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import rhino3dm from 'rhino3dm';
import { describe, expect, it } from 'vitest';
import { canopy, roof } from '../../samples/sources/canopy.js';
import { writeModel } from '../../src/formats/index.js';
import { bodyOf, FILLET, ROUNDED, without } from '../harmonic/bodies.js';
import { distanceToPath } from '../harmonic/oracle.js';
import { A, B, D, line, modelOf } from '../harmonic/shapes.js';
import { scratchFolder, tolband } from '../support/cli.js';

const path = scratchFolder();

async function saved(model, name) {
  writeFileSync(path(name), (await writeModel(model, name)).bytes);
  return path(name);
}

describe('tolband fill', () => {
  it('covers the canopy with a surface that openNURBS finds valid and on its arcs, and can be run again on that', async () => {
    const first = await tolband('fill', await saved(canopy(), 'canopy.3dm'), '-o', path('once.3dm'));
    expect(first).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/a rational triangle of degree 4, on the layer tolband::fill/),
    });
    const again = await tolband('fill', path('once.3dm'), '-o', path('twice.3dm'), '--degree', '6', '--equilateral', '--json');
    const report = JSON.parse(again.stdout);

    const rhino = await rhino3dm();
    const file = rhino.File3dm.fromByteArray(readFileSync(path('twice.3dm')));
    const objects = Array.from({ length: file.objects().count }, (_, i) => file.objects().get(i));
    expect(objects.map((object) => object.geometry().isValid)).toEqual([true, true, true, true]);
    const patch = objects.find((object) => object.attributes().id === report.patch.id);
    expect(file.layers().get(patch.attributes().layerIndex).fullPath).toBe('tolband::fill');
    const geometry = patch.geometry();
    const surface = geometry.faces ? geometry.faces().get(0).underlyingSurface() : geometry;
    expect(surface.degree(0)).toBe(6);
    const sides = [(t) => surface.pointAt(t, 0), (t) => surface.pointAt(t, 1), (t) => surface.pointAt(0, t)];
    objects
      .filter((object) => object !== patch)
      .map((object) => object.geometry())
      .forEach((arc, i) => {
        const point = arc.pointAt(0.7 * arc.domain[0] + 0.3 * arc.domain[1]);
        expect(Math.min(...sides.map((side) => distanceToPath(point, side)))).toBeLessThanOrEqual(report.objects[i].bound);
      });
  });

  it('takes neighbours by layer', async () => {
    const { stdout } = await tolband('fill', await saved(roof(), 'roof.json'), '-o', path('closed.json'), '--neighbour', 'roof');
    expect(stdout).toMatch(/biharmonic residual .* \(exact, to rounding\)[^]*angle to neighbour/);
  });

  it.each(['3dm', 'step'])('closes the hole that inspect lists, in a .%s file', async (format) => {
    const open = await saved(bodyOf(without(ROUNDED, FILLET)), `open.${format}`);
    expect((await tolband('inspect', open, '--holes')).stdout).toMatch(/1 hole\n +hole +object +edges .*\n +1 .* 4 +32.5\d mm +18, 2, 5\n/);
    const run = await tolband('fill', open, '-o', path(`solid.${format}`), '--hole', '1', '--neighbours');
    expect(run).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/1 of 1 hole closed, and 1 of 1 changed Brep solid\. .* sharp edge/),
    });
    const { objects } = JSON.parse((await tolband('inspect', path(`solid.${format}`), '--holes', '--json')).stdout);
    expect(objects.map(({ faces, holes, borders }) => [faces, holes, borders])).toEqual([[7, undefined, undefined]]);
  });

  it('exits with 1 and adds nothing when the patch folds', async () => {
    const dart = await saved(modelOf(line(A, B), line(B, [2, 2, 0]), line([2, 2, 0], D), line(D, A)), 'dart.json');
    const run = await tolband('fill', dart, '-o', path('folded.json'), '--method', 'coons');
    expect(run).toMatchObject({ status: 1, stdout: expect.stringMatching(/^.*no patch was added: .* folds over near/) });
    expect(JSON.parse(readFileSync(path('folded.json'), 'utf8')).objects).toHaveLength(4);
  });

  it('exits with 2 and writes nothing when the curves do not meet', async () => {
    const { status, stderr } = await tolband(
      'fill',
      await saved(roof(), 'apart.json'),
      '-o',
      path('none.json'),
      '--name',
      'north',
      '--name',
      'south',
    );
    expect([status, existsSync(path('none.json'))]).toEqual([2, false]);
    expect(stderr).toMatch(/apart.json: the curves do not meet .* a gap of 3 between object "north"/);
  });
});
