import { expect, it } from 'vitest';
import { reduce, verify } from '../../../src/index.js';
import { attributes, built, defectIn, fileOf, geometriesIn, quintic, read, rhino, write } from './support.js';

function placedBy(entries) {
  return built(7, (file) => {
    const definitions = file.instanceDefinitions();
    const { id } = definitions.get(definitions.add('a', '', '', '', [0, 0, 0], [quintic()], [attributes({})]));
    file.objects().addInstanceObject(new rhino.InstanceReference(id, Object.assign(rhino.Transform.identity(), entries)), attributes({}));
  });
}

it("a transform's last entry is a scale, and counts towards the tolerance", async () => {
  const { model } = await reduce(await read(placedBy({ m33: 0.01 })), { tolerance: 0.01 });
  const [before, after] = [quintic(), geometriesIn((await write(model)).bytes).find((geometry) => geometry instanceof rhino.Curve)];
  const moved = Array.from({ length: 200 }, (_, i) => (before.domain[1] * i) / 199).map((t) =>
    Math.hypot(...before.pointAt(t).map((x, c) => x - after.pointAt(t)[c])),
  );
  expect(100 * Math.max(...moved)).toBeLessThanOrEqual(0.01);
});

it('no bound is claimed for a block in perspective', async () => {
  const source = await read(placedBy({ m30: 0.1 }));
  const { model, report } = await reduce(source);
  expect([report.pass, (await verify(source, model)).report.pass]).toEqual([false, false]);
});

it('a capped extrusion of a periodic profile becomes a valid solid', async () => {
  const ring = Array.from({ length: 8 }, (_, i) => [(20 + (i % 3) * 3) * Math.cos((i * Math.PI) / 4), 20 * Math.sin((i * Math.PI) / 4), 0]);
  const { model, report } = await reduce(await read(fileOf(7, [rhino.Extrusion.create(rhino.NurbsCurve.create(true, 5, ring), 10, true)])));
  const [solid] = geometriesIn((await write(model)).bytes);
  expect([report.objects[0].status, defectIn(solid), solid.isSolid]).toEqual(['reduced', '', true]);
});
