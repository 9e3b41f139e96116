/** The report's script. The page is whole without it: it adds sorting, selecting and the 3D view. */
import type { SceneData } from '../scene-data.js';
import { connectControls } from './controls.js';
import { element } from './dom.js';
import { Parts } from './parts.js';
import { Stage } from './stage.js';
import { connectSelection, makeSortable } from './tables.js';
import { unpack } from './unpack.js';

async function showView(view: HTMLElement): Promise<void> {
  const stage = new Stage(element<HTMLCanvasElement>('canvas'));
  const data: SceneData = JSON.parse(element('scene').textContent);
  const parts = new Parts(data, await unpack(data.buffer), element('labels'));
  stage.show(parts);
  const controls = connectControls(parts, stage);
  const select = connectSelection((rows, zoom) => {
    controls.select(rows);
    if (zoom) controls.fit();
  });
  stage.onPick = (rows) => select(rows?.[0]);
  view.dataset.state = 'ready';
}

document.querySelectorAll('table').forEach(makeSortable);
const view = document.getElementById('view');
if (view) {
  view.dataset.state = 'loading';
  showView(view).catch((error: unknown) => {
    view.dataset.state = 'unavailable';
    console.warn(error);
  });
}
