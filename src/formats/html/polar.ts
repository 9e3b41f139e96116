/** A circularity as roundness testers draw it: the deviations, magnified, about a circle. */
import { deviationColors } from '../../model/deviation-colors.js';
import type { Characteristic } from '../../model/check-report.js';
import type { Units } from '../../model/units.js';
import { placeIn } from '../../tolerance/tally.js';
import { length, signed, tag } from './figures.js';
import { html, type Content, type Markup } from './markup.js';
import { cssColor } from './style.js';

const CHART = { width: 520, height: 340, centre: 182, middle: 105, reach: 40, rim: 152 };

/** The trace is not drawn across a gap of more degrees than this. */
const WIDEST_GAP = 61;

export function polarPlot({ label, polar = [], limits, min = 0, max = 0 }: Characteristic, units: Units): Markup {
  const { width, height, centre, middle, reach, rim } = CHART;
  const most = Math.max(-min, max, limits?.[1] ?? 0) || 1;
  const radiusOf = (deviation: number): number => middle + (reach * deviation) / most;
  const placeAt = (degrees: number, radius: number): string[] =>
    [centre + radius * Math.cos((degrees * Math.PI) / 180), height / 2 - radius * Math.sin((degrees * Math.PI) / 180)].map((at) =>
      at.toFixed(1),
    );
  const ring = (deviation: number, kind: string): Markup =>
    html`<circle class="${kind}" cx="${centre}" cy="${height / 2}" r="${radiusOf(deviation).toFixed(1)}"/>`;
  const spokes = [0, 45, 90, 135, 180, 225, 270, 315].map((degrees) => {
    const [x, y] = placeAt(degrees, rim + 12);
    return html`<path class="spoke" d="M${placeAt(degrees, 0).join(' ')}L${placeAt(degrees, rim - 3).join(' ')}"/><text x="${x}" y="${y}" dy="4">${degrees}°</text>`;
  });
  const trace = [...polar, polar[0]].map(([degrees, deviation], i) => {
    const isJoined = i > 0 && (degrees - polar[i - 1][0] + 360) % 360 <= WIDEST_GAP;
    return `${isJoined ? 'L' : 'M'}${placeAt(degrees, radiusOf(deviation)).join(' ')}`;
  });
  const colors = deviationColors(Float64Array.from(polar, ([, deviation]) => placeIn(limits ?? [min, max], deviation)));
  const dots = polar.map(([degrees, deviation], i) => {
    const [x, y] = placeAt(degrees, radiusOf(deviation));
    return html`<circle cx="${x}" cy="${y}" r="1.8" fill="${cssColor(colors.subarray(3 * i, 3 * i + 3))}"/>`;
  });
  const keys: [kind: string, text: Content][] = [
    ['zone', ['outermost ', signed(max, units).text]],
    ['zone', ['innermost ', signed(min, units).text]],
  ];
  if (limits) keys.push(['limit', ['limits ±', length(limits[1], units).text]]);
  return html`<figure><figcaption>${label}: deviation by angle, magnified ${tag('measured')}</figcaption>
<svg class="polar" viewBox="0 0 ${width} ${height}" role="img" aria-label="Polar plot of ${label}">${spokes}
${[min, max].map((deviation) => ring(deviation, 'zone'))}${limits?.map((limit) => ring(limit, 'limit'))}<path class="trace" d="${trace.join('')}"/>${dots}
${keys.map(([kind, text], i) => html`<path class="${kind}" d="M352 ${26 + 20 * i}h18"/><text class="key" x="376" y="${30 + 20 * i}">${text}</text>`)}</svg></figure>`;
}
