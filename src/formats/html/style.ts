export const cssColor = (color: readonly number[] | Uint8Array): string => `rgb(${color.join(' ')})`;

export const STYLE = `
:root { color-scheme: light; --ink: #1c2733; --soft: #5b6876; --line: #dde2e8; --wash: #f4f6f9; --accent: #1f5fb4; }
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 1280px; margin: 0 auto; padding: 20px 24px 40px; color: var(--ink); background: #fff;
  font: 14px/1.45 system-ui, "Segoe UI", Roboto, Helvetica, Arial, "Segoe UI Symbol", sans-serif; overflow-wrap: anywhere; }
header { display: flex; flex-wrap: wrap; gap: 8px 24px; justify-content: space-between; align-items: center; }
h1 { margin: 0; font-size: 24px; line-height: 1.25; }
h2 { margin: 22px 0 8px; font-size: 16px; }
header p, footer, dt, .aside, .id { color: var(--soft); }
header p { margin: 0; }
.caveat { margin: 8px 0 0; padding: 6px 12px; border-radius: 5px; color: #6b4700; background: #fff3d1; }
.caveat.bad { color: #a11818; background: #fde3e3; }
button { font: inherit; color: inherit; cursor: pointer; }
.verdict { padding: 1px 8px; border-radius: 5px; color: var(--soft); background: #eceff3; white-space: nowrap; }
.verdict.good { color: #11602f; background: #def4e5; }
.verdict.bad { color: #a11818; background: #fde3e3; }
.verdict.open { color: #6b4700; background: #ffe9a8; }
.symbol { display: inline-block; width: 1.15em; height: 1.15em; overflow: hidden; vertical-align: -0.2em; background: currentColor;
  -webkit-text-fill-color: transparent; -webkit-mask: var(--outline) center / contain no-repeat; mask: var(--outline) center / contain no-repeat; }
header .verdict { white-space: normal; padding: 7px 16px; font-size: 16px; font-weight: 600; }
.tag { padding: 0 5px; border: 1px solid; border-radius: 4px; font-size: 11px; font-weight: 500; white-space: nowrap; }
.tag.proved { color: #fff; border-color: var(--accent); background: var(--accent); }
.tag.sampled { color: #85540a; border-style: dashed; }
.tag.measured { color: #5b3d9a; }
#summary { display: flex; flex-wrap: wrap; gap: 8px; margin: 14px 0; }
#summary div { flex: 1 1 auto; padding: 8px 14px; border-radius: 8px; background: var(--wash); }
#summary dt { font-size: 12px; }
#summary dd { margin: 0; font-size: 18px; font-weight: 600; }

#view { border: 1px solid var(--line); border-radius: 8px; overflow: hidden; }
#controls { display: flex; flex-wrap: wrap; gap: 6px 18px; align-items: center; padding: 7px 12px; border-bottom: 1px solid var(--line); }
#controls label { display: flex; gap: 5px; align-items: center; cursor: pointer; accent-color: var(--accent); }
#factor { min-width: 62px; font-weight: 600; }
#fit { margin-left: auto; padding: 3px 14px; border: 1px solid var(--line); border-radius: 6px; background: #fff; }
.modes { display: flex; padding: 2px; border-radius: 7px; background: #eceff3; }
.modes input { position: absolute; opacity: 0; }
.modes span { padding: 2px 12px; border-radius: 5px; }
.modes :checked + span { color: #fff; background: var(--ink); }
.modes :focus-visible + span { outline: 2px solid var(--accent); }
#frame { display: flex; background: linear-gradient(#fdfefe, #eef1f5); }
#stage { position: relative; flex: 1; min-width: 0; height: clamp(340px, 54vh, 720px); overflow: hidden; }
canvas { display: block; width: 100%; height: 100%; }
#labels > span, #stage p { position: absolute; margin: 0; pointer-events: none; }
#labels > span { max-width: 260px; padding: 0 6px; border: 1px solid var(--ink); background: #fff; font-size: 13px; transform: translate(-50%, -50%);
  white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
#labels .fault { border-color: #a11818; color: #a11818; transform: translate(10px, -130%); }
#caution { top: 8px; left: 12px; color: #85540a; font-weight: 600; }
.hint { bottom: 5px; left: 12px; color: var(--soft); font-size: 11px; }
#legends:has(aside) { width: 200px; }
aside { padding: 14px 14px 0 8px; font-size: 12px; }
aside:last-child { padding-bottom: 12px; }
aside p { margin: 8px 0 0; color: var(--soft); }
#deviation-legend, #both-legend, [data-bands=false] #band-legend, #unavailable, [data-state=unavailable] :is(#controls, #frame) { display: none; }
[data-mode=deviation] #deviation-legend, [data-mode=both] #both-legend, [data-state=unavailable] #unavailable { display: block; }
#unavailable { margin: 0; padding: 14px; color: var(--soft); }
.ramp { display: flex; gap: 8px; height: 170px; margin: 8px 0; }
.ramp i { width: 14px; margin: 8px 0; }
.ramp div { display: flex; flex-direction: column; justify-content: space-between; }
.several .ramp { height: 58px; margin: 0; }
.swatch { display: flex; gap: 8px; margin-top: 6px; }
.swatch i { flex: none; width: 14px; height: 14px; margin-top: 2px; }

.scroll { position: relative; max-height: max(40vh, 280px); overflow: auto; border: 1px solid var(--line); border-radius: 8px; }
table { width: 100%; border-spacing: 0; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
th { position: sticky; top: 0; padding: 0; background: var(--wash); text-align: left; }
th button { width: 100%; padding: 7px 10px; border: 0; background: none; text-align: inherit; }
th[aria-sort=ascending] button::after { content: " ▲"; }
th[aria-sort=descending] button::after { content: " ▼"; }
td { max-width: 420px; padding: 5px 10px; border-top: 1px solid var(--line); vertical-align: baseline; }
.figure { text-align: right; }
td.figure, .id, .label { white-space: nowrap; }
.id { display: inline-block; max-width: 280px; overflow: hidden; text-overflow: ellipsis; vertical-align: bottom;
  font: 12px/1.55 ui-monospace, monospace; }
tr[data-rows][tabindex] { cursor: pointer; }
tr[data-rows]:hover { background: var(--wash); }
tr[data-rows][aria-current] { background: #fde7f4; box-shadow: inset 3px 0 #e0309a; }
.scroll:has(#characteristics) { max-height: 90vh; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 12px; margin-top: 12px; }
figure { margin: 0; padding: 10px 14px; border: 1px solid var(--line); border-radius: 8px; break-inside: avoid; }
.histogram { display: block; margin-top: 6px; overflow: visible; font-size: 11px; text-anchor: middle; }
.histogram path { stroke: var(--soft); }
.histogram .limit { stroke: var(--ink); stroke-dasharray: 4 3; }
.histogram .count { text-anchor: end; fill: var(--soft); }
.polar { display: block; margin-top: 6px; font-size: 11px; text-anchor: middle; }
.polar :is(path, .zone, .limit) { fill: none; stroke: var(--soft); }
.polar .spoke { stroke: var(--line); }
.polar .zone { stroke: var(--accent); }
.polar .limit { stroke: var(--ink); stroke-dasharray: 4 3; }
.polar .key { text-anchor: start; }
ul { margin: 0; padding-left: 20px; }
footer { margin-top: 24px; padding-top: 10px; border-top: 1px solid var(--line); font-size: 12px; }
footer p { margin: 4px 0; }
@media (max-width: 640px) { body { padding: 12px; } #frame { display: block; }
  #legends:has(aside) { width: auto; padding: 0 6px 12px; } .hint { display: none; } }
@media print { body { padding: 0; } #controls, .hint { display: none; } #view, tr { break-inside: avoid; } canvas { object-fit: contain; }
  .scroll { max-height: none; overflow: visible; } table { font-size: 10px; } th { position: static; } .id { max-width: 70px; } }
`;
