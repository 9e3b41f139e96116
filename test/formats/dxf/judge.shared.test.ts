/** Real DXF files, and ezdxf's view of what tolband writes. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runNode, scratchFolder, tolband } from '../../support/cli.js';
import { describeShared, sharedFiles, sharedPath } from '../../support/shared.js';
import { entitiesOf, valuesOf } from './files.js';

const scratch = scratchFolder();

/** Debian's packages are for Debian's own Python. */
const judge = (...args) => spawnSync('/usr/bin/python3', [sharedPath('tools/check-dxf.py'), ...args.map(String)], { encoding: 'utf8' });
const FLAWLESS = { status: 0, stdout: expect.stringMatching(/^0 faults/) };

/** ezdxf cannot evaluate their splines. tolband refuses that of the second too. */
const [UNJUDGED, DAMAGED] = ['arcs-as-splines.dxf', 'short-knot-vector.dxf'];

const hasOnlyFitPoints = (entity) => entity[0][1] === 'SPLINE' && !valuesOf(entity, 10).length;

async function reduced(source, result, ...flags) {
  const { status, stdout, stderr } = await tolband('reduce', source, '-o', result, '--json', ...flags);
  expect(status, stderr + stdout).toBe(0);
  expect(await tolband('verify', source, result)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Proved/) });
  return JSON.parse(stdout);
}

describeShared('DXF beside ezdxf', () => {
  describe.each(['--polynomial', '--arcs'])('reduced with %s', (flag) => {
    it.each(sharedFiles('data/dxf').filter((name) => name !== DAMAGED))('%s has no fault', async (name) => {
      const [source, result] = [sharedPath('data/dxf', name), scratch(flag + name)];
      const { tolerance, objects } = await reduced(source, result, flag);
      const skipped = objects.filter(({ status }) => status === 'skipped');
      expect(skipped.filter(({ type }) => type !== 'fit-point spline')).toEqual([]);
      if (name === UNJUDGED) return expect(judge(source, source, 1).stderr).toMatch(/knot values required/);
      if (flag !== '--arcs' || !skipped.length) return expect(judge(source, result, tolerance, flag)).toMatchObject(FLAWLESS);
      // No bound can be proved for a spline of fit points, so it stays. That must be the only fault.
      expect(judge(source, result, tolerance, flag).stdout).toMatch(new RegExp(`^${skipped.length} faults: a SPLINE is left`));
      const rest = [source, result].map((path, i) => {
        const groups = entitiesOf(readFileSync(path, 'latin1')).filter((entity) => !hasOnlyFitPoints(entity));
        writeFileSync(scratch(i + name), `${groups.flat(2).join('\n')}\n`, 'latin1');
        return scratch(i + name);
      });
      expect(judge(...rest, tolerance, flag)).toMatchObject(FLAWLESS);
    });

    it('a spline with too few knots fails, with its line', async () => {
      const run = await tolband('reduce', sharedPath('data/dxf', DAMAGED), '-o', scratch(flag + DAMAGED), flag);
      expect(run).toMatchObject({ status: 1, stdout: expect.stringMatching(/line \d+: its knot vector has 5 knots/) });
    });
  });

  it.each(['step', 'igs'])('Open CASCADE finds the arcs that are patched into a .%s file within the tolerance', async (format) => {
    const [source, result] = ['splines', 'arcs'].map((name) => scratch(`${name}.${format}`));
    await tolband('convert', sharedPath('data/dxf/closed-splines.dxf'), '-o', source);
    await reduced(source, result, '--arcs', '--tolerance', '0.05');
    const found = JSON.parse((await runNode([sharedPath('tools/check-exchange.mjs'), source, result, '--tolerance', '0.05'])).stdout);
    expect(found.result).toMatchObject({ valid: true, readFailures: [], bsplineCurves: { count: 0 }, colours: found.source.colours });
    // Each arc is an edge there, and in IGES it names each composite curve a wire.
    expect(found.faults.filter((fault) => !/^count: (edges|looseEdges)|names differ/.test(fault))).toEqual([]);
    expect(Math.max(found.sourceToResult.edges.distance, found.resultToSource.edges.distance)).toBeLessThanOrEqual(0.05);
  });

  it.each([
    ['closed-splines.dxf', '0 faults'],
    ['elliptical-arcs.dxf', '0 faults'],
    ['r2013-binary.dxf', '0 faults'],
    // Its dimensions are left out, and they have a layer of their own.
    ['mirrored-ocs.dxf', '1 faults: the layers differ'],
  ])('%s has the same curves after a .3dm', async (name, verdict) => {
    const [source, between, result] = [sharedPath('data/dxf', name), scratch(`${name}.3dm`), scratch(name)];
    expect((await tolband('convert', source, '-o', between)).status).toBe(0);
    const { tolerance } = await reduced(between, result, '--arcs');
    expect(judge(source, result, tolerance, '--arcs').stdout.split(';')[0]).toBe(verdict);
  });
});
