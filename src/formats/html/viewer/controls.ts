/** The controls above the view. The page holds only those that its report has a use for. */
import { element } from './dom.js';
import type { Look, Mode, Parts } from './parts.js';
import type { Stage } from './stage.js';

const FACTORS = Array.from({ length: 37 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));

/** As shares of the model's size: how far bands stand off at first, and at the slider's end. */
const FIRST_REACH = 0.02,
  LAST_REACH = 0.15;

export function connectControls(parts: Parts, stage: Stage): { select(rows: number[]): void; fit(): void } {
  const input = (id: string): HTMLInputElement | null => element<HTMLInputElement>(id);
  const slider = input('exaggeration');
  let selected: number[] = [];
  const update = (): void => {
    const look: Look = {
      mode: (document.querySelector<HTMLInputElement>('[name=mode]:checked')?.value ?? 'result') as Mode,
      bands: input('bands')?.checked ?? true,
      measured: input('measured')?.checked ?? true,
      patches: input('patches')?.checked ?? true,
      zebra: input('zebra')?.checked ?? false,
      edges: input('edges')?.checked ?? true,
      seeThrough: input('see-through')?.checked ?? false,
      exaggeration: slider ? FACTORS[slider.valueAsNumber] : 1,
      selected: new Set(selected),
    };
    Object.assign(element('view').dataset, { mode: look.mode, bands: look.bands });
    if (slider) {
      element('factor').textContent = look.exaggeration === 1 ? 'true size' : `×${look.exaggeration.toLocaleString('en')}`;
      slider.setAttribute('aria-valuetext', element('factor').textContent);
      element('caution').textContent = look.bands && look.exaggeration > 1 ? `Bands are exaggerated ${element('factor').textContent}` : '';
    }
    parts.apply(look);
    stage.redraw();
  };
  const fit = (): void => stage.fit(new Set(selected));

  if (slider) {
    slider.addEventListener('input', () => (input('bands')!.checked = true));
    const stepFor = (reach: number): number =>
      Math.max(
        0,
        FACTORS.findLastIndex((factor) => factor * parts.bandReach <= reach * parts.size),
      );
    slider.max = String(Math.max(3, stepFor(LAST_REACH)));
    // Measured points are at true size, so they can only be compared with bands that are too.
    slider.value = String(input('measured') ? 0 : stepFor(FIRST_REACH));
  }
  element('controls').addEventListener('input', update);
  input('cut')?.addEventListener('input', () => stage.cut(input('cut')!.checked));
  element('fit').addEventListener('click', fit);
  update();
  fit();
  return {
    fit,
    select(rows) {
      selected = rows;
      update();
    },
  };
}
