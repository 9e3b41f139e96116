import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/cli/files.js';
import { geometryToJson } from '../../src/model/geometry-json.js';
import { isDrawing } from '../../src/model/records.js';
import { scratchFolder, tolband } from '../support/cli.js';
import { escapes, parametersOn, randomNet, TYPES } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';

const file = scratchFolder();
const random = seededRandom(71);
const sources = TYPES.map((type) => randomNet(random, type, 2, { decades: 0.3, spans: type === 'curve' ? 2 : 1, radius: 0.01 }));
const objects = sources.map((net) => ({ id: net.type, ...geometryToJson(net) }));
writeFileSync(file('in.json'), JSON.stringify({ format: 'tolband', version: 1, units: 'mm', objects }));
const enclose = (output, ...flags) => tolband('enclose', file('in.json'), '-o', file(output), ...flags);

describe('tolband enclose', () => {
  it('writes one net an object, which every format reads back whole, and draws them except in JSON', async () => {
    const { status, stdout } = await enclose('out.json', '--degree', '3', '--json');
    expect(status).toBe(0);
    expect(JSON.parse(stdout).objects.map(({ id, status }) => [id, status])).toEqual(TYPES.map((id) => [id, 'reduced']));
    expect(JSON.parse(readFileSync(file('out.json'), 'utf8')).objects.map(({ id, type }) => [id, type])).toEqual(
      TYPES.map((id) => [id, id]),
    );
    const nets = (await loadModel(file('out.json'))).objects.map(({ geometry }) => geometry);
    nets.forEach((net, i) => expect(escapes(sources[i], net, parametersOn(net, random, 5))).toEqual([]));
    for (const name of ['out.3dm', 'out.glb']) {
      expect((await enclose(name, '--degree', '3')).stdout).toContain('3 objects proved to lie inside 3 interval nets of degree 3');
      const read = (await loadModel(file(name))).objects;
      expect(read.filter((object) => !isDrawing(object)).map(({ geometry }) => geometry)).toEqual(nets);
      expect(read.some(isDrawing)).toBe(true);
    }
  });

  it('draws when told to, or not', async () => {
    await enclose('drawn.json', '--degree', '4', '--method', 'hybrid', '--id', 'curve', '--draw');
    await enclose('plain.3dm', '--degree', '4', '--method', 'hybrid', '--no-draw');
    const [drawn, plain] = [await loadModel(file('drawn.json')), await loadModel(file('plain.3dm'))];
    expect([drawn.objects[0].id, drawn.objects.some(isDrawing), plain.objects.length]).toEqual(['curve', true, 3]);
  });

  it('exits with 1 and the reason when an object cannot be done', async () => {
    const { status, stdout } = await enclose('failed.json', '--degree', '3', '--method', 'hybrid', '--tolerance', '1um');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/triangle +.*itself/)]);
  });

  it.each([[[]], [['--degree', '3', '--refine', '7']], [['--degree', '3', '--method', 'hybrid', '--keep', 'edges']]])(
    'refuses %j',
    async (flags) => {
      const { status, stderr } = await enclose('refused.json', ...flags);
      expect([status, existsSync(file('refused.json'))]).toEqual([2, false]);
      expect(stderr).toMatch(/degree|refine|keep/);
    },
  );
});
