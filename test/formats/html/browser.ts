import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inflateSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

// WebGL in software, the rest of the page without an emulated GPU, and none of the browser's own traffic.
const args = [
  '--use-angle=swiftshader',
  '--disable-gpu-compositing',
  '--disable-gpu-rasterization',
  '--enable-unsafe-swiftshader',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** A suite whose tests `open` files. Each fails if its page throws, logs an error, opens a dialog or asks for anything. */
export function describeInBrowser(name, suite) {
  if (!executablePath && !process.env.CI) {
    console.warn(`Skipped "${name}": there is no Chromium on PATH or in $CHROMIUM.`);
    return describe(name, () => it.skip('needs Chromium'));
  }
  return describe(name, () => {
    const troubles = [];
    let browser, usual, opened;

    async function newPage(options) {
      const page = await (await browser.newContext({ viewport: { width: 900, height: 640 }, offline: true, ...options })).newPage();
      page.setDefaultTimeout(90_000);
      page.on('request', (request) => request.url() !== opened.url && troubles.push(request.url()));
      page.on('pageerror', (error) => troubles.push(error.message));
      page.on('dialog', (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
      page.on('console', (message) => opened.state === 'ready' && message.type() === 'error' && troubles.push(message.text()));
      return page;
    }

    beforeAll(async () => {
      expect(executablePath, 'Chromium on PATH or in $CHROMIUM').toBeDefined();
      browser = await chromium.launch({ executablePath, args });
      usual = await newPage();
    }, 120_000);
    afterAll(() => browser?.close(), 120_000);
    afterEach(async () => {
      for (const context of browser.contexts()) if (context !== usual.context()) await context.close();
      expect(troubles.splice(0)).toEqual([]);
    }, 120_000);
    // Files open in one tab, each in place of the last, unless they need settings of their own: a new tab is a new process.
    suite(async (path, { state = 'ready', before, ...options } = {}) => {
      opened = { url: pathToFileURL(path).href, state };
      const page = before || Object.keys(options).length ? await newPage(options) : usual;
      if (before) await page.addInitScript(before);
      await page.goto(opened.url);
      await page.waitForSelector(`#view[data-state=${state}]`);
      return page;
    });
  });
}

/** The drawn pixels whose [red, green, blue] pass the test: how many, their box, and the middle one, from the canvas's corner. */
export async function pixels(page, test = () => true) {
  const { width, data } = await page.evaluate(async () => {
    const { document, requestAnimationFrame, OffscreenCanvas } = globalThis;
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const canvas = document.querySelector('canvas'),
      copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true });
    copy.drawImage(canvas, 0, 0);
    const bytes = copy.getImageData(0, 0, canvas.width, canvas.height).data;
    const packed = await new Response(new Blob([bytes]).stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
    return { width: canvas.width, data: btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join('')) };
  });
  const bytes = inflateSync(Buffer.from(data, 'base64')),
    found = [];
  for (let i = 0; i < bytes.length; i += 4) {
    if (bytes[i + 3] > 20 && test(bytes.subarray(i, i + 4))) found.push({ x: (i / 4) % width, y: Math.floor(i / 4 / width) });
  }
  const extent = (axis) =>
    found.reduce((most, at) => Math.max(most, at[axis]), 0) - found.reduce((least, at) => Math.min(least, at[axis]), Infinity) + 1;
  return { count: found.length, width: extent('x'), height: extent('y'), middle: found[found.length >> 1] };
}
