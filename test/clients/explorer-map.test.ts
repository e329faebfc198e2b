import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { accessibilityFaults, PHONE, useBrowser } from '../support/browser.js';
import { findBrowser } from '../support/environment.js';

const insert = (text) => async (server) => expect((await server.execute(text)).errors).toBeUndefined();
const city = (id, latitude, longitude) =>
  `(${id}:City {_id: '${id}', name: '${id}', latitude: ${latitude}, longitude: ${longitude}})`;
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

const settled = (page) => page.waitForSelector('#map[aria-busy=false] .city-name');

/** The pixel of a city, which is where its label is anchored. */
const pixelOf = (page, name) =>
  page.locator('.city-name', { hasText: name }).evaluate((label) => {
    const { x, y } = label.getBoundingClientRect();
    return [x - Number.parseFloat(label.style.marginLeft), y - Number.parseFloat(label.style.marginTop)];
  });

/** Whether a canvas of the pane has paint within three pixels. */
const isPainted = (page, pane, pixel) =>
  page.locator(`.leaflet-${pane}-pane canvas`).evaluateAll(
    (canvases, [x, y]) =>
      canvases.some((canvas) => {
        const { left, top, width } = canvas.getBoundingClientRect();
        const scale = canvas.width / width;
        if (!(scale > 0)) return false;
        const square = [x - left - 3, y - top - 3, 6, 6].map((pixels) => pixels * scale);
        return canvas
          .getContext('2d')
          .getImageData(...square)
          .data.some((byte) => byte > 0);
      }),
    pixel,
  );

describe.skipIf(!findBrowser())('the map in a browser', () => {
  const open = useBrowser();

  test('keeps labels apart on a phone, in the dark, over the outline of the world', async () => {
    const { page, textOf, eventually } = await open('/', { viewport: PHONE, colorScheme: 'dark' });
    await settled(page);
    await textOf('#map-credit').toContain('Natural Earth');
    const boxes = await page
      .locator('.city-name, .leaflet-control, #map-credit')
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
    expect(boxes.length).toBeGreaterThan(12);
    expect(boxes.filter((box) => boxes.some((other) => other !== box && overlap(box, other)))).toEqual([]);
    const [x, y] = await pixelOf(page, 'Paris');
    await eventually(() => isPainted(page, 'outline', [x - 60, y + 30])).toBe(true);
    expect(await isPainted(page, 'outline', [x, y + 5])).toBe(false);
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('draws a road by its shape, reports clicks on it, and follows a write', async () => {
    const shape = "{type: 'LineString', coordinates: [[9.5, 47.1], [9.5, 47.11], [9.52, 47.11]]}";
    const road = `-[:Road {_id: 'bend', highway: 'primary', ref: 'L7', geometry: ${shape}}]->`;
    const prepare = insert(`INSERT ${city('Low', 47.1, 9.5)}${road}${city('High', 47.11, 9.52)}`);
    const { page, textOf, eventually } = await open('/?ask=text', { flags: [], prepare });
    await settled(page);
    const [low, high] = [await pixelOf(page, 'Low'), await pixelOf(page, 'High')];
    const corner = [low[0], high[1]];
    expect(await isPainted(page, 'roads', corner)).toBe(true);
    expect(await isPainted(page, 'roads', [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2])).toBe(false);
    expect(await page.locator('.map-outline canvas').count()).toBe(0);
    await page.mouse.click(...corner);
    await textOf('#query').toContain('L7');
    await page.mouse.click(...high);
    await textOf('#query').toContain('9.52');
    await page.locator('.cm-content').first().fill('MATCH ()-[e]->() DELETE e');
    await page.getByRole('button', { name: /^Run/ }).click();
    await eventually(() => isPainted(page, 'roads', corner)).toBe(false);
  });

  test('draws a flight from Los Angeles to Sydney across the Pacific', async () => {
    const prepare = insert(`INSERT ${city('LAX', 33.94, -118.41)}-[:Flight]->${city('SYD', -33.95, 151.18)}`);
    const { page } = await open('/', { flags: [], prepare });
    await settled(page);
    const [from, to] = [await pixelOf(page, 'LAX'), await pixelOf(page, 'SYD')];
    const equatorAt = (longitude) => [
      from[0] + ((longitude + 118.41) / (151.18 + 118.41)) * (to[0] - from[0]),
      (from[1] + to[1]) / 2,
    ];
    expect(await isPainted(page, 'roads', equatorAt(-163.6))).toBe(true);
    expect(await isPainted(page, 'roads', equatorAt(16.4))).toBe(false);
  });

  test('picks a city by keyboard in a graph without positions, and keeps its name as text', async () => {
    const name = '<img src=x>';
    const prepare = insert(`INSERT (:City {_id: 'a', name: '${name}'})`);
    const { page, textOf, eventually } = await open('/', { flags: [], prepare });
    await textOf('#map-status').toContain('No city has coordinates');
    await textOf('.city-name').toBe(name);
    await page.focus('#map');
    await page.keyboard.press('Shift+ArrowLeft');
    await textOf('.map-ring').toBe('');
    await page.waitForSelector('.leaflet-pan-anim', { state: 'detached' });
    await page.keyboard.press('Shift+ArrowRight');
    await textOf('.map-ring').toBe(name);
    await page.keyboard.press('Enter');
    await eventually(() => page.inputValue('#from')).toBe(name);
    await page.focus('#map');
    expect(await page.isVisible('.map-ring')).toBe(true);
    await page.click('#map', { position: { x: 80, y: 300 } });
    expect(await page.isVisible('.map-ring')).toBe(false);
  });

  test('says how many cities it cannot draw', async () => {
    const { textOf } = await open('/', { prepare: insert("INSERT (:City {name: 'Atlantis'})") });
    await textOf('#map-status').toBe('Not drawn: 1 city without a position.');
  });

  test('asks again for a tile that ran out of time, and says so if one stays missing', async () => {
    const { page, textOf } = await open('/');
    await settled(page);
    let [code, refusals] = ['TIMEOUT', 2];
    await page.route('**/graphql', (route) =>
      route.request().postData().includes('mapTile') && refusals-- > 0
        ? route.fulfill({ json: { errors: [{ message: 'Not now.', extensions: { code } }] } })
        : route.fallback(),
    );
    await page.reload();
    await settled(page);
    expect([refusals < 0, await page.innerText('#map-status')]).toEqual([true, '']);
    [code, refusals] = ['LIMIT_EXCEEDED', Infinity];
    await page.reload();
    await textOf('#map-status').toBe('A part of the map is missing. Not now.');
    refusals = 0;
    await page.press('#map', 'ArrowUp');
    await textOf('#map-status').toBe('');
  });

  test('shows the tiles that the server names, with their credit as text', async () => {
    const tiles = createServer((_request, response) => {
      response.setHeader('content-type', 'image/svg+xml');
      response.end('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>');
    }).listen(0, '127.0.0.1');
    await once(tiles, 'listening');
    onTestFinished(() => void tiles.close());
    const origin = `http://127.0.0.1:${tiles.address().port}`;
    const flags = ['--demo', '--tile-url', `${origin}/{z}/{x}/{y}.svg`, '--tile-credit', '<b>Our tiles</b>'];
    const { page, textOf } = await open('/', { flags, allowedOrigins: [origin] });
    await page.waitForSelector(`img.leaflet-tile-loaded[src^="${origin}"]`);
    await textOf('#map-credit').toContain('<b>Our tiles</b>');
    await page.route(`${origin}/**`, (route) => route.abort());
    await page.getByRole('button', { name: 'Zoom in' }).click();
    await textOf('#map-status').toContain('Some tiles of the background did not load.');
  });
});
