import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { accessibilityFaults, PHONE, useBrowser } from '../support/browser.js';
import { findBrowser } from '../support/environment.js';

const MARKUP = '<img src=x onerror=boom()>&';

const rowsOf = (page) => page.locator('#results label').allInnerTexts();
const linkOf = (page) => new URL(page.url()).searchParams;
const button = (page, name) => page.getByRole('button', { name, exact: true });

async function enter(page, selector, text) {
  await page.fill(selector, text);
  await page.press(selector, 'Enter');
}

async function downloaded(page, format) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, format).click()]);
  return readFileSync(await file.path(), 'utf8');
}

/** Gives the pixel of a latitude and longitude, from where the markers of two known places stand. */
async function projection(page, start, end) {
  const mercator = ([latitude, longitude]) => [longitude, Math.asinh(Math.tan((latitude * Math.PI) / 180))];
  const tipOf = async (slot) => {
    const { x, y } = await page.locator(`.pin .${slot}`).boundingBox();
    return [x + 14, y + 34];
  };
  const [a, b, tipA, tipB] = [mercator(start), mercator(end), await tipOf('from'), await tipOf('to')];
  return (...place) => mercator(place).map((at, i) => tipA[i] + ((at - a[i]) / (b[i] - a[i])) * (tipB[i] - tipA[i]));
}

describe.skipIf(!findBrowser())('in a browser', () => {
  const open = useBrowser();

  test('plans by keyboard, keeps the plan in the link, and shows it as code that runs', async () => {
    const { server, page, textOf, eventually } = await open('/');
    await textOf('#status').toContain('Pick a start');
    await page.focus('#from');
    await page.keyboard.type('paris');
    await page.keyboard.press('Tab');
    await page.keyboard.type('VIEN');
    await textOf('.choices:visible').toMatch(/^Vienna\s+vienna$/);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await textOf('#status').toMatch(/^3 routes, answered in \d+ ms\.$/);
    await textOf('#results').toMatch(/distance 1,364 toll 44 · 13 h 39 min\s+Paris → Frankfurt → Munich → Vienna/);
    await page.locator('#results input').first().press('ArrowDown');
    await page.reload();
    await textOf('#itinerary').toContain('Paris → Brussels');
    await page.locator('#itinerary button').first().focus();
    expect(await page.locator('.route.lit').count()).toBe(1);

    await page.press('#mix', 'End');
    await page.press('#mix', 'ArrowLeft');
    await textOf('#blend').toMatch(/^0.1 × distance \+ [\d.]+ × toll$/);
    await page.press('#as-text summary', 'Enter');
    await textOf('#as-graphql').toContain('parameters: {first: 0.1');
    const { paths } = await server.data(await page.innerText('#as-graphql'));
    const courses = paths.map(({ cities }) => cities.map(({ name }) => name).join(' → '));
    expect(courses[0]).toContain('Brussels');
    await eventually(() => page.locator('#results .quiet').allInnerTexts()).toEqual(courses);
  });

  test('opens the links of earlier releases', async () => {
    const link = '/?from=paris&to=Munich&selector=CHEAPEST_K&k=4&cost=distance+%2B+2+*+toll&direction=ANY';
    const { server, page, textOf } = await open(link);
    await textOf('#status').toContain('4 routes');
    await page.click('#as-text summary');
    const query = await page.innerText('#as-gql');
    expect(query).toContain('-[e COST e.distance + 2 * e.toll]-*');
    expect(
      await server.data('query ($query: String) { paths(query: $query) { cost cities { id name } } }', { query }),
    ).toEqual(await server.data(await page.innerText('#as-graphql')));

    const text = "MATCH (c {_id: 'rome'}) RETURN c.country";
    await page.goto(
      `${server.origin}/?${new URLSearchParams({ from: 'lisbon', to: 'porto', ask: 'text', result: 'table', text })}`,
    );
    await textOf('#query table').toContain('IT');
    await page.getByLabel('Plan', { exact: true }).check();
    await textOf('#results').toContain('Lisbon → Porto');
    expect([linkOf(page).get('ask'), linkOf(page).get('text')]).toEqual([null, text]);
  });

  test('takes places, routes and areas from the map', async () => {
    const { page, textOf, eventually } = await open('/?from=lisbon&to=warsaw');
    await textOf('#status').toContain('3 routes');
    const at = await projection(page, [38.72, -9.14], [52.23, 21.01]);
    await page.click('#clear');
    await page.mouse.click(...at(48.86, 2.35));
    await page.mouse.click(...at(48.21, 16.37));
    await textOf('#results').toContain('Paris → Frankfurt → Munich → Vienna');
    await page.mouse.click(...at(47.31, 3.63));
    await textOf('#itinerary').toContain('Paris → Lyon');

    await page.mouse.click(...at(50.11, 8.68), { button: 'right' });
    await button(page, 'Avoid Frankfurt').click();
    await textOf('#results').not.toContain('Frankfurt');
    await button(page, 'Stop avoiding Frankfurt').click();
    await textOf('#results label').toContain('Frankfurt');

    await page.mouse.click(...at(49, 10.5));
    await button(page, 'Draw an area to avoid').click();
    for (const corner of [at(49, 13), at(47, 13), at(47, 10.5), at(49, 10.5)]) await page.mouse.click(...corner);
    await textOf('#results').not.toContain('Munich');

    const [x, y] = at(48.86, 2.35);
    const [toX, toY] = at(46.5, -0.5);
    await page.mouse.move(x, y - 20);
    await page.mouse.down();
    await page.mouse.move(toX, toY - 20, { steps: 3 });
    await page.mouse.up();
    await eventually(() => page.inputValue('#from')).toMatch(/^46\.\d+, -0\.\d+$/);
    await textOf('#results label').toContain('Point A → ');
    const rows = await rowsOf(page);
    await page.reload();
    await eventually(() => rowsOf(page)).toEqual(rows);
  });

  test('fills places and opens the menu from the map by keyboard', async () => {
    const { page, textOf, eventually } = await open('/?to=warsaw');
    await textOf('#status').toContain('Pick a start');
    await page.press('#map', 'Enter');
    await textOf('#results').toContain('distance');
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Enter');
    await textOf(':focus').toBe('Start here');
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await eventually(() => linkOf(page).getAll('via')).toHaveLength(1);
    expect(await page.locator(':focus').getAttribute('id')).toBe('map');
  });

  test('adds, moves, orders and removes stops', async () => {
    const { server, page, textOf, eventually } = await open('/?from=paris&to=paris&via=berlin&via=lyon&via=amsterdam');
    const stops = () => eventually(() => linkOf(page).getAll('via'));
    await textOf('#status').toContain('With stops, only the best route');
    await page.click('#add-stop');
    await page.keyboard.type('munich\n');
    await stops().toEqual(['berlin', 'lyon', 'amsterdam', 'munich']);
    await button(page, 'Move stop 4 up').click();
    await page.keyboard.press('Enter');
    await stops().toEqual(['berlin', 'munich', 'lyon', 'amsterdam']);
    await page.click('#best-order');
    const { paths } = await server.data(`{ paths(from: ["paris"], to: ["paris"], cost: "distance",
      via: ["berlin", "munich", "lyon", "amsterdam"], viaOrder: BEST) { cost } }`);
    await textOf('#results b').toBe(`distance ${paths[0].cost.toLocaleString('en')}`);

    await page.goto(`${server.origin}/?from=lisbon&to=warsaw&via=berlin&via=41,-1&via=lyon`);
    await page.click('#best-order');
    await stops().toEqual(['41,-1', 'lyon', 'berlin']);
    await button(page, 'Remove stop 2').click();
    await page.click('#swap');
    await textOf('#itinerary').toMatch(/^A\s+Warsaw.*1\s+Berlin.*2\s+41, -1.*B\s+Lisbon$/s);
  });

  test('plots a trade-off, keeps a budget, draws service areas, and says why there is no route', async () => {
    const { server, page, textOf } = await open('/?from=paris&to=milan&view=trade-off', { colorScheme: 'dark' });
    await textOf('#status').toContain('4 routes');
    await page.locator('#plot circle').nth(3).click();
    await textOf('#results label:has(:checked)').toContain('distance 1,346 toll 61');
    await page.click('#options summary');
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.getByLabel('Routes', { exact: true }).first().check();
    await enter(page, '#budget', '80');
    await textOf('#status').toContain('With a budget');
    await textOf('#results').toContain('distance 1,200 toll 77');
    await enter(page, '#budget', '5');
    await textOf('#status').toContain('No route. Every way is over the budget.');

    await page.getByLabel('Service area', { exact: true }).check();
    await enter(page, '#cost', 'minutes');
    await enter(page, '#within', '180');
    await textOf('#bands').toMatch(/^1 h\s+2 h\s+3 h$/);
    const { serviceAreas } = await server.data(
      '{ serviceAreas(from: ["paris"], cost: "minutes", maxCosts: [60, 120, 180]) { geometry } }',
    );
    expect(JSON.parse(await downloaded(page, 'GeoJSON')).features).toMatchObject(serviceAreas);
    expect(await page.locator('path.service-area').count()).toBe(3);

    for (const [link, words] of [
      ['from=paris&to=london&avoid=calais', 'Every way passes something that you avoid'],
      ['from=paris&to=rome&cost=tol', 'Did you mean "toll"?'],
      ['from=qqq&to=rome&area=1,2', /No city matches "qqq".*three or more corners/s],
    ]) {
      await page.goto(`${server.origin}/?${link}`);
      await textOf('#status').toMatch(words);
    }
  });

  test('moves the route when a toll rises', async () => {
    const { server, page, textOf } = await open('/?from=paris&to=munich&cost=distance%2Btoll');
    await textOf('#results label').toContain('Paris → Frankfurt');
    await page.click('#editing summary');
    await page.fill('#change-road [name=value]', '5000');
    await page.click('#change-road button');
    await textOf('#results').not.toContain('Paris → Frankfurt');
    await server.execute("MATCH ()-[e {_id: 'paris-frankfurt'}]->() SET e.toll = 0");
    await textOf('#results label').toContain('Paris → Frankfurt');
  });

  test('fills an empty graph from a dropped file and the forms, with names as text, on a phone', async () => {
    const { server, page, textOf } = await open('/', { flags: [], viewport: PHONE });
    await textOf('#counts').toBe('0 cities, 0 roads');
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'roads.csv'));
      return transfer;
    }, `from,to,distance\n${MARKUP},b,-2\n`);
    await page.dispatchEvent('body', 'drop', { dataTransfer });
    await textOf('#edit-status').toContain('Imported 2 cities and 1 road');
    await enter(page, '#from', 'b');
    await enter(page, '#to', MARKUP);
    await textOf('#status').toContain('lead the other way');
    await page.click('#swap');
    await textOf('#status').toContain('With negative costs');
    await enter(page, '#cost', 'abs(distance)');
    await enter(page, '#add-city [name=name]', 'Newby');
    await textOf('#counts').toBe('3 cities, 1 road');
    await enter(page, '#to', 'Newby');
    await textOf('#status').toContain('No roads join');
    await enter(page, '#add-road [name=distance]', '4');
    await textOf('#results').toContain(`${MARKUP} → Newby`);
    expect(await server.rows('MATCH ()-[e]->() RETURN count(*)')).toEqual([[3]]);
    const layout = () => [document.querySelectorAll('img[onerror]').length, document.querySelector('main').scrollWidth];
    expect(await page.evaluate(layout)).toEqual([0, PHONE.width]);
  });

  test('shows the map and the best route together on a phone', async () => {
    const { page, textOf } = await open('/?from=lisbon&to=warsaw&via=rome&via=lyon&via=berlin', { viewport: PHONE });
    await textOf('#status').toContain('1 route');
    for (const selector of ['#map', '#results label']) {
      const { y, height } = await page.locator(selector).boundingBox();
      expect([y >= 0, y + height <= PHONE.height]).toEqual([true, true]);
    }
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('gives units, turns and files with their credit on an uploaded OpenStreetMap file', async () => {
    const { page, textOf, eventually } = await open('/?from=lisbon&to=madrid');
    await textOf('#results').toContain('Madrid');
    const named = (name) => `<tag k="name" v="${name.replace('&', '&amp;').replace('<', '&lt;')}"/>`;
    const place = (name) => `<tag k="place" v="village"/>${named(name)}`;
    const street = (id, name, ...nodes) =>
      `<way id="${id}">${nodes.map((node) => `<nd ref="${node}"/>`).join('')}<tag k="highway" v="residential"/>${named(name)}</way>`;
    const map = `<osm version="0.6">
      <node id="1" lat="0" lon="20">${place(MARKUP)}</node>
      <node id="2" lat="0" lon="20.005"/>
      <node id="3" lat="0" lon="20.01"/>
      <node id="4" lat="-0.002" lon="20.01"/>
      <node id="5" lat="-0.004" lon="20.012">${place('Eastby')}</node>
      ${street(1, 'High Street', 1, 2)}${street(2, 'High Street', 2, 3)}${street(3, MARKUP, 3, 4, 5)}</osm>`;
    await page.click('#editing summary');
    await page.setInputFiles('#import [name=files]', {
      name: 'map.osm',
      mimeType: 'text/xml',
      buffer: Buffer.from(map),
    });
    await enter(page, '#import [name=options]', '--replace');
    await textOf('#status').toContain('Pick a start');
    await textOf('#map-credit').toContain('© OpenStreetMap contributors');
    await enter(page, '#from', '0.0001, 20.002');
    await enter(page, '#to', 'Eastby');
    // Along the equator 0.001 degrees are 111.2 m, and a residential street takes 30 km/h.
    await textOf('#results').toMatch(/^2 min 51 s 1.43 km\s+via High Street$/);
    expect(await page.locator('#itinerary button').allTextContents()).toEqual([
      'Set off on High Street890 m',
      `Turn right onto ${MARKUP}537 m`,
    ]);

    await page.click('#swap');
    await enter(page, '#to', '1');
    await eventually(() => page.locator('#itinerary').textContent()).toContain(
      `Turn left onto High Street1.11 kmB${MARKUP}`,
    );
    const { credit, features } = JSON.parse(await downloaded(page, 'GeoJSON'));
    expect(credit).toContain('OpenStreetMap');
    expect(features[0].geometry.coordinates).toHaveLength(5);
    const gpx = await page.evaluate(
      (text) => {
        const xml = new DOMParser().parseFromString(text, 'application/xml');
        const points = [...xml.querySelectorAll('trkpt')];
        return {
          name: xml.querySelector('trk > name').textContent,
          credit: xml.querySelector('metadata > desc').textContent,
          coordinates: points.map((point) => ['lon', 'lat'].map((name) => Number(point.getAttribute(name)))),
        };
      },
      await downloaded(page, 'GPX'),
    );
    expect(gpx).toEqual({ name: `Eastby to ${MARKUP}`, credit, coordinates: features[0].geometry.coordinates });
    expect(await page.locator('img[onerror]').count()).toBe(0);
  });

  test('asks for a token where one is needed', async () => {
    const token = 'explorer-token-0123456789';
    const { page, textOf } = await open('/?from=lisbon&to=madrid', { env: { WAYLINE_READ_TOKENS: token } });
    await enter(page, '#token', token);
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
