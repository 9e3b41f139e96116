import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parseModel, stringifyModel } from '../../../src/formats/json/index.js';
import { readBrepTables } from '../../../src/formats/rhino/brep-tables.js';
import { isoFlag } from '../../../src/formats/rhino/iso.js';
import { isFreeform } from '../../../src/geometry/domain.js';
import { describeShared, hasShared, sharedFiles, sharedPath } from '../../support/shared.js';
import { defectIn, expectSameShape, list, open, read, rhino, write } from './support.js';

const byId = (bytes) => new Map(list(open(bytes).objects()).map((object) => [object.attributes().id, object]));
const hasShape = ({ geometry }) => isFreeform(geometry) || geometry.type === 'brep';
const bytesOf = (name) => readFileSync(sharedPath('data/3dm', name));

describeShared('real .3dm files', () => {
  it.each(hasShared ? sharedFiles('data/3dm') : [])('%s is read as openNURBS reads it, and is rebuilt from JSON', async (name) => {
    const bytes = bytesOf(name);
    const [model, theirs] = [await read(bytes), byId(bytes)];
    expect(model.objects.map(({ id }) => id).sort()).toEqual([...theirs.keys()].sort());
    expect(model.layers.map(({ path }) => path)).toEqual(list(open(bytes).layers()).map(({ fullPath }) => fullPath));
    expect(model.objects.filter(({ geometry }) => geometry.defect)).toEqual([]);
    if (open(bytes).archiveVersion >= 50) expect(Buffer.compare((await write(model)).bytes, bytes)).toBe(0);

    const bare = model.objects
      .filter(hasShape)
      .map(({ geometry, ...object }) => ({
        ...object,
        geometry: geometry.type === 'brep' ? { ...geometry, faces: geometry.faces.map(({ mesh, ...face }) => face) } : geometry,
      }));
    const rebuilt = byId((await write(parseModel(stringifyModel({ ...model, objects: bare })))).bytes);
    for (const { id, geometry } of bare) {
      const [before, after] = [theirs.get(id).geometry(), rebuilt.get(id).geometry()];
      expectSameShape(geometry, before);
      expectSameShape(geometry, after);
      expect(defectIn(after)).toBe('');
      if (geometry.type !== 'brep') continue;
      expect(after.isSolid).toBe(before.isSolid);
      if (before instanceof rhino.Brep) {
        expect(model.objects.find((object) => object.id === id).geometry.faces.map(({ mesh }) => mesh?.points.length ?? 0)).toEqual(
          list(before.faces()).map((face) => 3 * (face.getMesh(rhino.MeshType.Render)?.vertices().count ?? 0)),
        );
      }
    }
  });

  it.each(['v4_MechPartA.3dm', 'v3_Lightbulb.3dm'])('%s has the iso flags that tolband computes', async (name) => {
    for (const { record, object } of (await read(bytesOf(name))).origin.sources.values()) {
      if (record.stored.className !== 'Brep') continue;
      const { faces, loops, trims } = readBrepTables(record.stored);
      expect(
        object.geometry.faces.flatMap((face) => face.loops.flatMap((loop) => loop.trims.map(({ curve }) => isoFlag(curve, face.surface)))),
      ).toEqual(faces.flatMap((face) => face.loops.flatMap((loop) => loops[loop].trims.map((trim) => trims[trim].iso))));
    }
  });

  it.each(['v8_selective_clipping.3dm', 'v4_example_file.3dm', 'v5_example_file.3dm'])(
    'every object of %s can be renamed, lights and annotations too',
    async (name) => {
      const model = await read(bytesOf(name));
      const renamed = model.objects.map((object, i) => ({
        ...object,
        name: `name ${i}`,
        userText: { ...object.userText, number: String(i) },
      }));
      const { bytes } = await write({ ...model, objects: renamed });
      expect((await read(bytes)).objects.map(({ geometry, ...rest }) => rest)).toEqual(renamed.map(({ geometry, ...rest }) => rest));
      expect(byId(bytes).size).toBe(renamed.length);
    },
  );
});
