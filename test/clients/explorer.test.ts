import { describe, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { findBrowser } from '../support/environment.js';

describe.skipIf(!findBrowser())('in a browser', () => {
  const open = useBrowser();

  test('finds routes by keyboard, keeps the question in the URL, and shows it as text that runs', async () => {
    const { server, page, textOf } = await open('/');
    await textOf('#status').toContain('Pick');
    await page.focus('#from');
    await page.keyboard.type('paris');
    await page.keyboard.press('Tab');
    await page.keyboard.type('MUNI');
    await page.selectOption('#selector', 'CHEAPEST_K');
    await page.fill('#cost', 'distance + 2 * toll');
    await page.keyboard.press('Enter');
    await textOf('#as-gql').toContain('2 * e.toll');
    await page.reload();
    await textOf('#status').toMatch(/3 routes in \d+ ms/);
    await textOf('#results tbody tr').toContain('Paris → Frankfurt → Munich');
    const { paths } = await server.data(await page.innerText('#as-graphql'));
    const query = await page.innerText('#as-gql');
    expect(paths).toHaveLength(3);
    expect(
      await server.data('query ($query: String) { paths(query: $query) { cost cities { id name } } }', { query }),
    ).toEqual({ paths });
  });

  test('picks cities by click, and moves the route when a toll rises', async () => {
    const { server, page, textOf } = await open('/?cost=distance%2Btoll');
    await textOf('#status').toContain('Pick');
    for (const [field, name] of [
      ['#from', 'Paris'],
      ['#to', 'Munich'],
    ]) {
      const { x, y, height } = await page.locator('.city-name', { hasText: name }).boundingBox();
      await page.mouse.click(x - 4, y + height / 2);
      await expect.poll(() => page.inputValue(field), { timeout: 20_000 }).toBe(name);
    }
    await textOf('#results').toContain('Frankfurt');
    await page.click('#editing summary');
    await page.fill('#change-road [name=value]', '5000');
    await page.click('#change-road button');
    await textOf('#results').not.toContain('Paris → Frankfurt');
    await server.execute("MATCH ()-[e {_id: 'paris-frankfurt'}]->() SET e.toll = 0");
    await textOf('#results').toContain('Paris → Frankfurt');
  });

  test('marks an error in the query text', async () => {
    const { page, textOf } = await open('/?ask=text');
    await page.fill('#text', 'MATCH p = ANY SHORTEST (a)->+(b)\nRETRUN p');
    await page.keyboard.press('Control+Enter');
    await textOf('#text-marks mark').toBe('RETRUN');
    await textOf('#status').toContain('RETURN');
  });

  test('fills an empty graph from a dropped file and the forms, with names as text, at phone width', async () => {
    const { server, page, textOf } = await open('/', { flags: [], viewport: { width: 360, height: 740 } });
    const markup = '<img src=x onerror=boom()>';
    await textOf('#map-status').toContain('empty');
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'roads.csv'));
      return transfer;
    }, `from,to,distance\n${markup},b,2\n`);
    await page.dispatchEvent('body', 'drop', { dataTransfer });
    await textOf('#edit-status').toContain('Imported 2 cities and 1 road');
    await page.fill('#add-city [name=name]', 'Newby');
    await page.click('#add-city button');
    await textOf('#counts').toBe('3 cities, 1 road');
    await page.fill('#from', markup);
    await page.fill('#to', 'Newby');
    await page.keyboard.press('Enter');
    await textOf('#status').toContain('No route');
    await page.fill('#add-road [name=distance]', '4');
    await page.click('#add-road button');
    await textOf('#results').toContain(`${markup} → Newby`);
    expect(await server.rows('MATCH ()-[e]->() RETURN count(*)')).toEqual([[3]]);
    expect(await page.evaluate(() => [document.images.length, document.documentElement.scrollWidth])).toEqual([0, 360]);
  });

  test('moves to an uploaded OpenStreetMap file, and draws its shapes, names and credit', async () => {
    const { page, textOf } = await open('/?from=lisbon&to=madrid');
    await textOf('#results').toContain('Madrid');
    const place = (name) => `<tag k="place" v="village"/><tag k="name" v="${name}"/>`;
    const street = (id, ...nodes) =>
      `<way id="${id}">${nodes.map((node) => `<nd ref="${node}"/>`).join('')}<tag k="highway" v="residential"/></way>`;
    const map = `<osm version="0.6">
      <node id="1" lat="-30" lon="20">${place('Westby')}</node>
      <node id="2" lat="-29.998" lon="20.005"/>
      <node id="3" lat="-30" lon="20.01">${place('Eastby')}</node>
      <node id="4" lat="-30.002" lon="20.01"/>
      ${street(1, 1, 2, 3)}${street(2, 3, 4)}</osm>`;
    await page.click('#editing summary');
    await page.setInputFiles('#import [name=files]', {
      name: 'map.osm',
      mimeType: 'text/xml',
      buffer: Buffer.from(map),
    });
    await page.fill('#import [name=options]', '--replace');
    await page.click('#import button');
    await textOf('#map-credit').toContain('© OpenStreetMap contributors');
    await textOf('#status').toContain('Pick the first city');
    // The names of the replaced cities take a moment to fade out.
    const names = async () => (await page.locator('.city-name').allInnerTexts()).sort();
    await expect.poll(names, { timeout: 20_000 }).toEqual(['Eastby', 'Westby']);
    const [west, east] = await Promise.all(
      ['Westby', 'Eastby'].map((hasText) => page.locator('.city-name', { hasText }).boundingBox()),
    );
    /** Whether the pane has paint in the middle between the two villages, on the straight line and north of it. */
    const paintIn = (pane) =>
      page.locator(`.leaflet-${pane}-pane canvas`).evaluate(
        (canvas, [x, y]) => {
          const { left, top } = canvas.getBoundingClientRect();
          const hasPaint = (from, height) =>
            canvas
              .getContext('2d')
              .getImageData(x - left, from - top, 1, height)
              .data.some(Boolean);
          return { straight: hasPaint(y - 20, 40), bend: hasPaint(top, y - top - 20) };
        },
        [(west.x + east.x) / 2, west.y + west.height / 2],
      );
    await page.fill('#from', 'Westby');
    await page.fill('#to', 'Eastby');
    await page.keyboard.press('Enter');
    await textOf('#results').toContain('Westby → Eastby');
    for (const pane of ['overlay', 'marker'])
      await expect.poll(() => paintIn(pane), { timeout: 20_000 }).toEqual({ straight: false, bend: true });
  });

  test('asks for a token where one is needed', async () => {
    const token = 'explorer-token-0123456789';
    const { page, textOf } = await open('/?from=lisbon&to=madrid', { env: { WAYLINE_READ_TOKENS: token } });
    await page.fill('#token', token);
    await page.keyboard.press('Enter');
    await textOf('#results').toContain('Lisbon → Madrid');
    expect(page.url()).not.toContain(token);
  });

  test('GraphiQL runs its first tab offline', async () => {
    const { page, textOf } = await open('/graphiql');
    await page.waitForSelector('.CodeMirror');
    await page.click('.graphiql-execute-button');
    await textOf('.result-window').toContain('Lisbon');
  });
});
