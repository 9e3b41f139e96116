/** The frame of the 3D view: its controls and its legends. viewer/ brings it to life. */
import type { Report } from '../../model/report.js';
import { DEVIATION_COLORS } from '../../model/deviation-colors.js';
import { between } from '../../geometry/range.js';
import { length, signed, tag } from './figures.js';
import { html, type Markup } from './markup.js';
import { COVERAGE_COLORS, OVER_TOLERANCE, PATCH, RAMP, SOURCE, UNCHANGED, type Role } from './scene-data.js';
import type { Scene } from './scene.js';
import { cssColor } from './style.js';
import { evidenceOf, type AnyReport } from './summary.js';

const MOST_SCALES = 4;
const MODES = { deviation: 'Deviation', result: 'Result', source: 'Source', both: 'Both' };

const swatch = (color: string, meaning: string): Markup => html`<div class="swatch"><i style="background:${color}"></i>${meaning}</div>`;
const checkbox = (id: string, label: string, checked = true): Markup =>
  html`<label><input type="checkbox" id="${id}"${checked && ' checked'}> ${label}</label>`;

function ramp(colors: readonly string[], marks: readonly Markup[]): Markup {
  return html`<div class="ramp"><i style="background:linear-gradient(to top,${colors.join()})"></i><div>${marks}</div></div>`;
}

function deviationLegend({ scaleTop, sampled, sampleCount }: Scene, { units }: Report): Markup {
  const marks = [1, 0.75, 0.5, 0.25, 0].map((share) => html`<span>${length(Number((share * scaleTop).toPrecision(3)), units).text}</span>`);
  return html`<aside id="deviation-legend"><b>Deviation</b> ${tag('sampled')}
${[...sampled.values()].some((value) => value > scaleTop) && swatch(OVER_TOLERANCE, 'over the tolerance')}${ramp(RAMP, marks)}
${swatch(UNCHANGED, 'unchanged, or not compared')}
<p>From source to result at equal parameters, at ${sampleCount.toLocaleString('en')} points. Not a bound.</p></aside>`;
}

/** The colours are shares of each point's own zone, so each different zone has a column of numbers. */
function measuredLegend({ characteristics = [], coverage, points, units }: AnyReport): Markup {
  const { below, lower, centre, upper, above, unbanded } = DEVIATION_COLORS;
  const hasZone = characteristics.some(({ limits }) => limits);
  const zones = new Map(characteristics.filter((one) => one.points).map((one) => [String(one.limits), one]));
  const scales = [...zones.values()].slice(0, MOST_SCALES).map(({ label, callout, limits, min = 0, max = 0 }) => {
    const [low, high] = limits ?? [-Math.max(-min, max), Math.max(-min, max)];
    const shares = zones.size > 1 ? [1, 0.5, 0] : [1, 0.75, 0.5, 0.25, 0];
    const values = shares.map((share) => between(low, high, share));
    // A mark at zero would show its rounding error.
    const marks = values.map((value) => html`<span>${signed(Math.abs(value) < 1e-12 * (high - low) ? 0 : value, units).text}</span>`);
    const isUneven = callout?.endWidth !== undefined;
    return html`${(zones.size > 1 || isUneven) && html`<p>${label}${isUneven && ', at its worst point'}</p>`}${ramp([lower, centre, upper].map(cssColor), marks)}`;
  });
  return html`<aside id="measured-legend" class="${zones.size > 1 && 'several'}"><b>Deviation</b> ${tag(evidenceOf(points))}
${hasZone && swatch(cssColor(above), 'above the zone')}${scales}
${zones.size > MOST_SCALES && html`<p>Each other zone has the same colours, from its lower limit to its upper.</p>`}
${hasZone && swatch(cssColor(below), 'below the zone')}
${!!(points?.unbanded || points?.outliers || points?.overhanging) && swatch(cssColor(unbanded), 'no band, or set aside')}
${!!coverage?.unmeasured.length && swatch(cssColor(COVERAGE_COLORS.unmeasured), 'banded, and not measured')}</aside>`;
}

function bandLegend({ bandColors }: Scene): Markup {
  const swatches = [...bandColors].map(([meaning, color]) => swatch(`#${color.toString(16).padStart(6, '0')}`, meaning));
  return html`<aside id="band-legend"><b>Bands</b>${swatches}</aside>`;
}

export function viewSection(scene: Scene, report: AnyReport): Markup {
  const has = (role: Role): boolean => scene.items.some((item) => item.role === role);
  const modes = [scene.scaleTop > 0 ? 'deviation' : [], has('source') ? ['result', 'source', 'both'] : []].flat() as (keyof typeof MODES)[];
  if (modes.length === 1) modes.push('result');
  // An enclosure is about its band, and the source inside it. Elsewhere bands would veil the colours.
  const first = report.command === 'enclose' && has('source') ? 'both' : modes[0];
  const isColored =
    has('measured') || (first === 'deviation' && scene.items.some(({ shape }) => shape?.deviations && shape.kind === 'faces'));
  const radios = modes.map(
    (mode) =>
      html`<label><input type="radio" name="mode" value="${mode}"${mode === first && ' checked'}><span>${MODES[mode]}</span></label>`,
  );
  return html`<section id="view" data-state="unavailable">
<div id="controls">${modes.length > 0 && html`<div class="modes" role="radiogroup" aria-label="What to show">${radios}</div>`}
${has('patch') && [checkbox('patches', 'Patch'), checkbox('zebra', 'Zebra')]}${has('measured') && checkbox('measured', 'Points')}${has('band') && checkbox('bands', 'Bands', !isColored)}
${
  scene.items.some(({ shape }) => shape?.shifts) &&
  html`<label>Exaggeration
<input type="range" id="exaggeration" min="0"><output id="factor"></output></label>`
}
${scene.items.some(({ shape }) => shape?.outline) && checkbox('edges', 'Edges')}
${scene.items.some(({ shape }) => shape?.kind === 'faces') && [checkbox('see-through', 'See through', false), checkbox('cut', 'Cut', false)]}
<button id="fit">Fit</button></div>
<div id="frame"><div id="stage"><canvas id="canvas" aria-label="3D view of the model"></canvas><div id="labels"></div><p id="caution"></p>
<p class="hint">Drag to turn, right-drag to move, scroll to zoom.
Click an object or a row to select it, and double-click a row to zoom to it.</p></div>
<div id="legends">${scene.scaleTop > 0 && deviationLegend(scene, report)}${has('measured') && measuredLegend(report)}
${has('source') && html`<aside id="both-legend">${swatch(SOURCE, 'source')}<p>The result keeps its own colours.</p></aside>`}
${has('patch') && html`<aside>${swatch(PATCH, 'patch')}<p>Zebra stripes meet across a tangent joint, and jump at a crease.</p></aside>`}
${has('fault') && html`<aside>${swatch(OVER_TOLERANCE, 'fault')}<p>The patch that had it was not added.</p></aside>`}
${has('band') && bandLegend(scene)}</div></div>
<p id="unavailable">The 3D view needs JavaScript and WebGL, which this browser does not offer. Every figure is on this page without it.</p>
</section>`;
}
