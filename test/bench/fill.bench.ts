/** CPU time and residual of fill. A rational patch of degree 8 is to take under 2 s. */
import { canopy, octant } from '../../samples/sources/canopy.js';
import { fill } from '../../src/operations/fill/index.js';
import { A, arch, B, C, D, EXAMPLES, line, modelOf, spline } from '../harmonic/shapes.js';

const TARGET_SECONDS = 2;

const cases = [
  ['Example 1, degree 8', EXAMPLES[0], { degree: 8 }],
  ['three arcs, degree 8', canopy(), { degree: 8 }],
  ['three arcs, degree 8, biharmonic', canopy(), { degree: 8, biharmonic: true }],
  ['three arcs and a line, degree 8', modelOf(arch(A, B, 2), arch(B, C, 5), arch(C, D, 3), line(D, A)), { degree: 8 }],
  ...EXAMPLES.map((model, i) => [`Example ${i + 1}`, model, {}]),
  ['Example 5', octant(), { secondRows: ['Rows'], rightAngle: true }],
  [
    'four cubic splines of 20 to 23 points',
    modelOf(spline(A, B, 20, 3, 3), spline(B, C, 21, 3, 2), spline(C, D, 22, 3, 1), spline(D, A, 23, 3, -2)),
    {},
  ],
];

for (const [name, model, options] of cases) {
  const before = process.cpuUsage();
  const { report } = await fill(model, options);
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  const late = options.degree === 8 && seconds >= TARGET_SECONDS;
  console.log(
    `fill, ${name}: residual ${report.residual.toPrecision(4)}, ${seconds.toFixed(2)} s${late ? `, over the ${TARGET_SECONDS} s target` : ''}`,
  );
  if (late) process.exitCode = 1;
}
