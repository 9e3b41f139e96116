import { Document, Logger } from '@gltf-transform/core';
import { cloneDocument, dedup, flatten, instance, join, mergeDocuments, prune, quantize, weld } from '@gltf-transform/functions';
import { describe, expect, it } from 'vitest';
import { KittycadBoundaryRepresentation, TolbandGeometry, annotate, readDocument, reduce } from '../../plugin/gltf-transform/index.js';
import * as tolband from '../../src/index.js';
import { readBands } from '../../src/model/bands.js';
import { annotate as annotateModel } from '../../src/operations/annotate/index.js';
import { KITTYCAD, fileOf, pillow } from '../formats/gltf/kittycad-files.js';
import { contentOf, everything, modelOf, patch, quintic } from '../formats/gltf/models.js';
import { byId, expectValid, read, readJson, shown, silentIO, tetrahedron, toGlb, toJson } from '../formats/gltf/support.js';

const io = silentIO().registerExtensions([TolbandGeometry, KittycadBoundaryRepresentation]);
const documentOf = async (model) => io.readBinary(await toGlb(model));
const twins = () => modelOf([patch('a'), patch('b'), patch('c', {}, 5000), quintic('d')]);
const triangleCount = async (bytes) => (await shown(bytes)).reduce((sum, { triangles }) => sum + triangles.length, 0);

async function saved(document) {
  const bytes = await io.writeBinary(document);
  await expectValid(bytes);
  return bytes;
}

describe('the extension in glTF-Transform', () => {
  it.each([
    ['prune and dedup', () => [prune(), dedup(), prune()]],
    ['weld and quantize', () => [weld(), quantize(), prune()]],
  ])('survives %s', async (_, transforms) => {
    const { model } = await annotateModel((await tolband.reduce(everything(), { tolerance: 0.05 })).model, {
      profile: 1,
      id: ['patch', 'member'],
    });
    const document = await documentOf(model);
    await document.transform(...transforms());
    const back = await read(await saved(document));
    expect([contentOf(back), back.notes]).toEqual([contentOf(model), []]);
  });

  it('keeps two objects apart whose meshes dedup has merged', async () => {
    const document = await documentOf(twins());
    await document.transform(dedup(), prune());
    expect(document.getRoot().listMeshes().length).toBe(3);
    expect(contentOf(await read(await saved(cloneDocument(document))))).toEqual(contentOf(twins()));
  });

  it('does not mix up the objects of merged documents', async () => {
    const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
    mergeDocuments(document, await documentOf(modelOf([patch('a')])));
    mergeDocuments(document, await documentOf(modelOf([patch('a', {}, 100)], { units: 'in' })));
    const [first, second] = document.getRoot().listScenes();
    second.listChildren().forEach((node) => first.addChild(node));
    const { objects } = await readDocument(document);
    expect(objects.map(({ geometry }) => geometry.type)).toEqual(['mesh', 'surface']);
  });
});

describe('the transforms', () => {
  it('give what the library gives, beside stock ones', async () => {
    const [options, callout] = [
      { degree: 3, tolerance: '0.05mm' },
      { profile: 0.4, uz: -0.1, id: ['patch', 'member'] },
    ];
    const document = await documentOf(everything());
    const reports = [];
    await document.transform(dedup(), reduce({ ...options, onReport: (report) => reports.push(report) }), annotate(callout), prune());
    const direct = await tolband.reduce(everything(), options);
    const expected = (await annotateModel(direct.model, callout)).model;
    const bytes = await saved(document);
    expect([contentOf(await read(bytes)), reports[0].objects]).toEqual([contentOf(expected), direct.report.objects]);
    expect(await triangleCount(bytes)).toBe(await triangleCount(await toGlb(expected)));
  });

  it('leave nothing behind when they run twice', async () => {
    const document = await documentOf(twins());
    const counts = () => ['listNodes', 'listMeshes', 'listAccessors', 'listMaterials'].map((list) => document.getRoot()[list]().length);
    await document.transform(annotate({ profile: 1 }));
    const once = counts();
    await document.transform(reduce({ tolerance: 0.1 }), annotate({ profile: 2 }));
    expect(counts()).toEqual(once);
  });

  it.each([
    ['quantize', () => [quantize()]],
    ['flatten and join', () => [flatten(), join()]],
    ['instance', () => [dedup(), instance({ min: 2 })]],
  ])('show the result, and it alone, after %s', async (_, transforms) => {
    const document = await documentOf(twins());
    await document.transform(...transforms(), reduce({ degree: 2, tolerance: 0.5 }));
    const { model } = await tolband.reduce(twins(), { degree: 2, tolerance: 0.5 });
    const bytes = await saved(document);
    expect([contentOf(await read(bytes)), await triangleCount(bytes)]).toEqual([contentOf(model), await triangleCount(await toGlb(model))]);
  });

  it('work on a banded document after quantize, which collapses its labels', async () => {
    const document = await documentOf((await annotateModel(modelOf([patch('a')]), { profile: 1 })).model);
    await document.transform(quantize(), reduce({ degree: 2, tolerance: 0.1 }), annotate({ profile: 2 }));
    const part = byId(await read(await saved(document)), 'a');
    expect([part.geometry.degree, readBands(part).map(({ callout }) => callout.width)]).toEqual([[2, 1], [2]]);
  });

  it('count a scale that the pipeline has applied', async () => {
    const document = await documentOf(modelOf([quintic('a')]));
    document
      .getRoot()
      .listNodes()
      .find((node) => node.getMesh())
      .setScale([100, 100, 100]);
    await document.transform(reduce({ tolerance: 1 }));
    const { geometry } = byId(await read(await saved(document)), 'a');
    const { report } = await tolband.verify(
      modelOf([quintic('a')]),
      { units: 'mm', objects: [{ id: 'a', geometry }] },
      { tolerance: 0.01 },
    );
    expect(report.pass).toBe(true);
  });

  it('annotate ordinary meshes', async () => {
    const document = await io.readJSON({ json: tetrahedron({ name: 'Tip' }), resources: {} });
    await document.transform(annotate({ profile: '10mm' }), dedup(), prune());
    const back = await read(await saved(document));
    expect(readBands(back.objects.find(({ name }) => name === 'Tip')).map(({ callout }) => callout.width)).toEqual([0.01]);
  });

  it('reduce a KITTYCAD solid in place', async () => {
    const file = fileOf(pillow(), { scale: [3, 3, 3] });
    file.meshes.unshift(file.meshes[0]);
    [file.nodes[0].mesh, file.extensions[KITTYCAD].solids[0].mesh] = [1, 1];
    const document = await io.readJSON({ json: structuredClone(file), resources: {} });
    await document.transform(reduce({ tolerance: '1mm' }), prune());
    const back = await read(await saved(document));
    const { solids, surfaces } = (await toJson(back)).extensions[KITTYCAD];
    expect([solids[0].mesh, surfaces[0].nurbs.order]).toEqual([0, [4, 4]]);
    expect((await tolband.verify(await readJson(file), back)).report.pass).toBe(true);
  });

  it('stop the pipeline when an object fails, and leave the document alone', async () => {
    const document = await documentOf(modelOf([quintic('a', { name: 'Rail' })]));
    await expect(document.transform(reduce({ tolerance: 1e-18 }))).rejects.toThrow(/reduce: object "Rail" \(a\)/);
    expect((await readDocument(document)).objects[0].geometry.degree).toBe(5);
  });
});
