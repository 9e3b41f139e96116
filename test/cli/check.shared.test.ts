/** The inputs of ../shared/cases/check with their right results, real CMM reports, and a round trip through Blender. */
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFolder, tolband } from '../support/cli.js';
import { describeShared, sharedPath } from '../support/shared.js';

const scratch = scratchFolder();
const near = (value, digits = 3) => expect.closeTo(value, digits);

async function run(...args) {
  const { status, stdout, stderr } = await tolband('check', ...args, '--json');
  if (status === 2) return { stop: stderr };
  const report = JSON.parse(stdout);
  expect(status).toBe(report.verdict === 'pass' ? 0 : 1);
  return {
    ...report,
    ...report.characteristics.reduce((worst, one) => (one.outside > worst.outside ? one : worst)),
    report,
    verdict: report.verdict,
  };
}

const stops = (message) => ({ stop: expect.stringMatching(message) });
const saying = (message) => expect.arrayContaining([expect.stringMatching(message)]);

describeShared(
  'the cases of check',
  () => {
    it.each([
      ['VASE vase-5pct-too-wide-metres.csv --profile 0.3 --best-fit', stops(/1\/1000 of the part.*--units m/)],
      ['VASE vase-5pct-too-wide-metres.csv --profile 0.3 --best-fit --units m', { verdict: 'fail' }],
      ['block.3dm top-bowed-1.5mm-inches.csv --profile 0.2 --best-fit', stops(/--units in/)],
      ['block.3dm top-bowed-1.5mm-inches.csv --profile 0.2 --best-fit --units in', { verdict: 'fail' }],
      ['block.3dm headers/actl.csv --profile 0.2', { verdict: 'fail', value: near(1) }],
      ['block.3dm headers/nomdev.csv --profile 0.2', stops(/--columns 1\+4,2\+5,3\+6/)],
      ['block.3dm headers/nomdev.csv --profile 0.2 --columns 1+4,2+5,3+6', { verdict: 'fail', value: near(1) }],
      ['block.3dm headers/plain_ax.csv --profile 0.2', stops(/--columns/)],
      ['blank-separated-trailing-comma.xyz --form flatness --tolerance 0.01', { verdict: 'fail', value: near(108.74, 2) }],
      ['two-columns.csv --form flatness --tolerance 0.01', stops(/flatness needs z/)],
      ['sheet-banded.3dm sheet-5mm-short-ijk.csv', { verdict: 'fail', worst: { face: 1, deviation: near(-5) } }],
      ['sheet.3dm sheet-5mm-short.csv --profile 1.2', { verdict: 'undecided', caveats: saying(/no points: face 1 of/) }],
      ['sheet-top.3dm sheet-dent-0.7.csv', { verdict: 'undecided' }],
      ['block.3dm block-top-only.csv --profile 0.2', { summary: 'pass on 1 of 6 faces' }],
      ['block.3dm block-top-only.csv --profile 0.2 --complete', { verdict: 'undecided' }],
      ['boxA.3dm tetra.stl --profile 0.2', { verdict: 'fail' }],
      ['block-renumbered.json top-0.5-high.csv', { verdict: 'fail', value: near(1) }],
      ['VASE vase-side-5mm-in.csv --profile 0.2 --best-fit', { verdict: 'pass', value: near(0.0986, 4) }],
      ['block.3dm block-one-spike.csv --profile 0.2 --best-fit --fit least-squares', { outside: 1, points: 305 }],
      ['circle.json contour-2mm-down.csv --profile 0.2', { verdict: 'fail', notes: saying(/--in-plane/) }],
      ['circle.json contour-2mm-down.csv --profile 0.2 --in-plane', { verdict: 'pass', value: near(0) }],
      [
        'patch.json patch-overhang.csv --profile 0.2 --skip-overhang',
        { verdict: 'pass', value: near(0.02), report: { points: { overhanging: 6 } } },
      ],
      ['pin-wall.csv --form circularity --tolerance 0.01', stops(/no one plane/)],
      ['revA.json revB.json --profile 1', { summary: 'pass on 1 of 1 faces, sampled', max: near(0.4, 2) }],
      ['block-composite.3dm composite-flat-0.3-high.csv --best-fit', { characteristics: [{ value: near(0.6) }, { value: near(0) }] }],
    ])('%s', async (line, expected) => {
      const pathOf = (word) =>
        word === 'VASE' ? 'samples/vase.3dm' : /\.[3a-z][a-z]+$/.test(word) ? sharedPath('cases/check', word) : word;
      expect(await run(...line.split(' ').map(pathOf))).toMatchObject(expected);
    });
  },
  'cases',
);

describeShared('least-squares circles', () => {
  const BALL = 2.49978271104;

  it.each([
    ['circle.csv', 12.095569951, [-33.05, -4.35], 0.30573591],
    ['qif/circle2.csv', 12.068425921, [-33.05, 43.05], 0.500918966],
    ['qif/datumB-circle.csv', 12.091599179],
  ])("have the diameter and the position that the CMM's report gives for %s", async (name, diameter, centre, position) => {
    const { zone } = await run(sharedPath('data/measured', name), '--form', 'circularity', '--axis', 'z', '--fit', 'least-squares');
    expect(2 * (zone.radius + BALL)).toBeCloseTo(diameter, 7);
    if (centre) expect(2 * Math.hypot(zone.point[0] - centre[0], zone.point[1] - centre[1])).toBeCloseTo(position, 7);
  });
});

const hasBlender = !spawnSync('blender', ['--version']).error;
if (!hasBlender) console.warn('Skipped "a nominal that Blender has saved": there is no blender on PATH.');

it.runIf(hasBlender)('a nominal that Blender has saved is measured without its limit surfaces', async () => {
  await tolband('annotate', 'samples/vase.3dm', '-o', scratch('in.glb'), '--profile', '2');
  const script = [
    // The add-on of Blender 3.4 still uses a name that NumPy has dropped.
    'import bpy, numpy; numpy.bool = bool',
    'bpy.ops.wm.read_factory_settings(use_empty=True)',
    `bpy.ops.import_scene.gltf(filepath=${JSON.stringify(scratch('in.glb'))})`,
    `bpy.ops.export_scene.gltf(filepath=${JSON.stringify(scratch('out.glb'))})`,
    `bpy.ops.wm.obj_export(filepath=${JSON.stringify(scratch('out.obj'))}, up_axis='Z', forward_axis='Y')`,
  ];
  execFileSync('blender', ['--background', '--python-exit-code', '1', '--python-expr', script.join('\n')], { stdio: 'ignore' });
  // On the upper limit of the base.
  writeFileSync(scratch('low.csv'), 'x (mm),y (mm),z (mm)\n20,0,-1\n-20,5,-1\n0,-20,-1\n');
  for (const name of ['out.glb', 'out.obj']) {
    const found = await run(scratch(name), scratch('low.csv'), '--profile', '0.4mm', '--nominal-units', 'm');
    expect(found).toMatchObject({ verdict: 'fail', max: near(0.001, 6) });
  }
});
