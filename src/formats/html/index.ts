/** The HTML report: one file that needs no network. docs/reports.md describes it. */
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Model } from '../../model/model.js';
import type { Report } from '../../model/report.js';
import { characteristicsSection } from './characteristics.js';
import { coverageSection } from './coverage.js';
import { EVIDENCE, tag, type Evidence } from './figures.js';
import { Markup, embeddedJson, html } from './markup.js';
import { objectsSection } from './objects.js';
import { holesSection } from './patches.js';
import type { SceneData } from './scene-data.js';
import { buildScene } from './scene.js';
import { STYLE } from './style.js';
import { kindOf, summarySection, type AnyReport } from './summary.js';
import { symbolStyle, withSymbolsDrawn } from './symbols.js';
import { viewSection } from './view.js';

export interface HtmlReport {
  /** As a rule, the input file's name. */
  title: string;
  report: Report;
  /** The model that the operation was given, and the one that it returned. */
  source: Model;
  result: Model;
}

/** The build puts it in dist/, which is above this file's own build, and beside src/. */
function readViewer(): Promise<string> {
  return readFile(new URL(import.meta.url.endsWith('.ts') ? '../../../dist/viewer.js' : '../../../viewer.js', import.meta.url), 'utf8');
}

/**
 * A page with the report's figures and a 3D view of the two models. The same input gives the same page.
 *
 * @example
 * const { model, report } = await reduce(source, { degree: 3 });
 * const page = await renderHtmlReport({ title: 'hull', report, source, result: model });
 */
export async function renderHtmlReport({ title, source, result, ...given }: HtmlReport): Promise<string> {
  const report: AnyReport = given.report;
  const [viewer, scene] = await Promise.all([readViewer(), buildScene(report, source, result)]);
  const { items, scaleTop, buffer, sampled } = scene,
    { characteristics } = report;
  const pointDepth = (characteristics ?? []).reduce((most, { min = 0, max = 0 }) => Math.max(most, -min, max), 0);
  const data: SceneData = { items, scaleTop, pointDepth, buffer };
  const notes = [...report.notes, ...scene.notes];
  const body = html`${summarySection(title, report, sampled)}
${items.some(({ shape }) => shape) && viewSection(scene, report)}
${characteristics && characteristicsSection(characteristics, report)}
${!!report.coverage?.unmeasured.length && coverageSection(report.coverage, report)}
${holesSection(report)}
${report.objects.length > 0 && objectsSection(report, sampled)}
${notes.length > 0 && html`<section><h2>Notes</h2><ul id="notes">${notes.map((note) => html`<li>${note}</li>`)}</ul></section>`}`;
  const used = (Object.keys(EVIDENCE) as Evidence[]).filter((evidence) => body.source.includes(`class="tag ${evidence}"`));
  // The browser itself then refuses any request, and any script but the viewer.
  const digest = createHash('sha256').update(viewer).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${digest}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}: ${kindOf(report)}</title>
<style>${new Markup(STYLE + symbolStyle())}</style>
</head>
<body>
${new Markup(withSymbolsDrawn(body.source))}
<footer>${used.map((evidence) => html`<p>${tag(evidence)} ${EVIDENCE[evidence]}</p>`)}
<p>Made by tolband ${report.command}. The view shows meshes for display; no proved figure rests on them.</p></footer>
<script type="application/json" id="scene">${embeddedJson(data)}</script>
<script>${new Markup(viewer)}</script>
</body>
</html>
`.source;
}
