import { describe, expect, test } from 'vitest';
import { AGGREGATES } from '../../engine/expression/aggregates.js';
import { AQL_FUNCTIONS } from '../../engine/expression/aql-functions.js';
import { STANDARD_FUNCTIONS } from '../../engine/expression/standard-functions.js';
import { KEYWORDS } from '../../engine/language/tokens.js';
import { asGraphql } from '../../web/query/as-graphql.js';
import { readingOf } from '../../web/query/reading.js';
import { AQL, GQL_AND_CYPHER } from '../../web/query/vocabulary.js';
import { accessibilityFaults, PHONE, useBrowser } from '../support/browser.js';
import { serverOn } from '../support/databases.js';
import { findBrowser } from '../support/environment.js';

test("the editor's words are the engine's", () => {
  const keysOf = (...maps) => new Set(maps.flatMap((map) => [...map.keys()]));
  expect(new Set(GQL_AND_CYPHER.keywords)).toEqual(keysOf(KEYWORDS.GQL, KEYWORDS.CYPHER));
  expect(new Set(GQL_AND_CYPHER.functions)).toEqual(keysOf(STANDARD_FUNCTIONS, AGGREGATES));
  expect(new Set(AQL.keywords)).toEqual(keysOf(KEYWORDS.AQL));
  expect(new Set(AQL.functions.map((name) => name.toLowerCase()))).toEqual(keysOf(AQL_FUNCTIONS));
});

test.each([
  ['routes', "ANY SHORTEST ({_id: 'a'})->+({_id: 'b'})"],
  ['routes', 'match p = (a)-->(b) return distinct p as route order by length(p) limit 2;'],
  ['routes', 'MATCH path = shortestPath((a)-[*]->(b)) RETURN path -- RETURN count(a)'],
  ['routes', 'FOR p IN OUTBOUND K_SHORTEST_PATHS "a" TO "b" GRAPH "g" LIMIT 2 RETURN p'],
  ['routes', 'FOR v, e, p IN 1..2 OUTBOUND "a" GRAPH "g" RETURN p'],
  ['either', 'MATCH p = ANY SHORTEST (a)->+(b) RETURN p, b.name'],
  ['either', 'MATCH (a)-[*BFS]->(b) RETURN b'],
  ['either', 'FOR v IN OUTBOUND SHORTEST_PATH "a" TO "b" GRAPH "g" RETURN v'],
  ['table', 'MATCH (c) RETURN count(c)'],
  ['table', "MATCH (c {name: 'SHORTEST'}) RETURN c"],
  ['table', 'MATCH p = (a)->{1,2}(b) RETURN count(p)'],
  ['table', 'LET p = (1 + 2) RETURN p'],
])('expects %s of %s', (expected, text) => {
  const { givesRoutes, hasRoutes } = readingOf(text);
  expect(givesRoutes ? 'routes' : hasRoutes ? 'either' : 'table').toBe(expected);
});

test('the same question runs as GraphQL, whatever its quotes', async () => {
  const server = await serverOn(':memory:');
  const parameters = { x: { list: [1.5, null, '"'] } };
  for (const literal of ['a\n  b', '"""', '"']) {
    const operation = asGraphql({ graph: 'default', text: `RETURN $x, '${literal}'`, parameters }, 'table');
    expect((await server.data(operation)).table.rows).toEqual([[parameters.x, literal]]);
  }
});

describe.skipIf(!findBrowser())('in a browser', () => {
  const open = useBrowser();
  const linkTo = (state) => `/?${new URLSearchParams({ ask: 'text', ...state })}`;
  const run = async (page, text) => {
    await page.fill('#query-text', text);
    await page.keyboard.press('Control+Enter');
  };
  const clickOn = async (page, selector) => {
    const { x, y, width, height } = await page.locator(selector).first().boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
  };

  test('completes, marks errors and keeps a history, by keyboard', async () => {
    const { page, textOf, eventually } = await open(linkTo({}));
    await textOf('#query-examples').toContain('in GQL');
    await page.focus('#query-text');
    for (const [typed, offered] of [
      ['MAT', 'MATCH'],
      [' (c:Ci', 'City'],
      [')-[e]->() RETURN c.cou', 'country'],
      [', e.m', 'minutes'],
    ]) {
      await page.keyboard.type(typed);
      await textOf('.cm-tooltip-autocomplete [aria-selected]').toContain(offered);
      await page.click('.cm-tooltip-autocomplete [aria-selected]');
    }
    await textOf('#query-text').toBe('MATCH (c:City)-[e]->() RETURN c.country, e.minutes');
    await textOf('#query-text .query-label').toBe('City');
    await page.keyboard.type(' LIMIT 2');
    await page.keyboard.press('Control+Enter');
    await textOf('#query-status').toMatch(/^2 rows, answered in \d+ ms\.$/);
    await page.keyboard.press('Tab');
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Parameters');

    await page.fill('#query-text', 'MATCH p = ANY SHORTEST (a)->+(b)\nRETRUN p');
    await textOf('.cm-lintRange-error').toBe('RETRUN');
    await textOf('#query-problem').toMatch(/^Line 2, column 1: .*RETURN/);
    await run(page, 'RETURN 1 / 0');
    await textOf('#query-problem').toMatch(/^Line 1, column \d+: .*zero/);
    await run(page, 'MATCH (c:Cty) RETURN c');
    await textOf('#query-warnings').toContain('City');

    await page.reload();
    await page.click('#query-history summary');
    await eventually(() => page.locator('#query-history li').count()).toBe(2);
    await page.locator('#query-history li button').last().press('Enter');
    await textOf('#query-status').toContain('2 rows');

    await page.fill('#query-text', "RETURN 'a draft'");
    for (const tab of ['route', 'text']) await page.check(`[name=ask][value=${tab}]`);
    await textOf('#query-text').toBe("RETURN 'a draft'");
  });

  test('draws live routes, with their plan and the same question', async () => {
    const text = "MATCH p = CHEAPEST 2 ({_id: $from})-[e COST e.distance + e.toll]->+({_id: 'munich'})\nRETURN p";
    const { server, page, textOf } = await open(linkTo({ text, parameters: '{"from": "paris"}' }), {
      colorScheme: 'dark',
    });
    await textOf('#query-result tbody tr').toContain('Paris → Frankfurt');
    expect(await page.locator('.query-found.query-line').count()).toBe(2);
    for (const name of ['plan', 'same', 'summary', 'steps']) await page.click(`#query-${name} summary`);
    await textOf('.query-plan li').toMatch(/^Search.*CHEAPEST 2.*2 rows$/s);
    await textOf('#query-summary').toMatch(/:City\s+label\s+30/);
    expect((await server.data(await page.innerText('#query-graphql'))).paths).toHaveLength(2);
    await page.click('#query-steps >> text=paris-frankfurt');
    await textOf('#query-inspector').toMatch(/Paris → Frankfurt.*distance/s);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.keyboard.press('Escape');
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('paris-frankfurt');

    await server.execute("MATCH ()-[e {_id: 'paris-frankfurt'}]->() SET e.toll = 5000");
    await textOf('#query-status').toContain('2 routes, after a change');
    await textOf('#query-result tbody tr').not.toContain('Paris → Frankfurt');
    await page.click('text=Show as a table');
    await textOf('#query-status').toContain('2 rows');
    expect(page.url()).toContain('result=table');
    await run(page, 'MATCH p = (a)->{1,3}(b) RETURN p');
    await textOf('#query-status').toContain('The first 100 routes');
  });

  test('tells tables from routes, keeps their rows low, and shows what is clicked', async () => {
    const { page, textOf } = await open(linkTo({ text: 'MATCH (c) RETURN count(c)', result: 'paths' }));
    await textOf('#query-status').toContain('1 row,');
    await textOf('#query-result td').toBe('30');
    await run(page, 'MATCH (a)-[e]->(b) RETURN a, e, range(1, 99)');
    await textOf('#query-result').toMatch(/91 more.*The first 50 of \d+ are listed/s);
    expect((await page.locator('#query-result tbody tr').first().boundingBox()).height).toBeLessThan(40);
    await page.click('text=Show all');
    await textOf('#query-inspector').toContain('99');
    await run(page, "MATCH ({_id: 'paris'})-[e]->(b {_id: 'frankfurt'}) RETURN e, b");
    await textOf('#query-status').toContain('1 row,');
    await expect.poll(() => page.locator('.query-found').count()).toBe(2);
    await clickOn(page, '.query-found.query-line');
    await textOf('#query-inspector').toContain('paris-frankfurt');
    await clickOn(page, '.query-found.query-dot');
    await textOf('#query-inspector').toMatch(/Frankfurt.*:City.*country\s+DE/s);

    for (const example of await page.locator('#query-examples button').all()) {
      await example.click();
      await textOf('#query-status').toMatch(/^[1-9]\d* (route|row)s?, answered/);
      expect(await page.innerText('#query-warnings')).toBe('');
    }
  });

  test('writes only when it is run, and keeps names as text, on a phone', async () => {
    const markup = '<img src=x onerror=boom()>';
    const text = `INSERT (c:\`${markup}\` {name: '${markup}', \`${markup}\`: 1}) RETURN c`;
    const { server, page, textOf } = await open(linkTo({ text, result: 'execute' }), { flags: [], viewport: PHONE });
    await textOf('#query-status').toContain('Nothing is written');
    expect(await server.rows('MATCH (c) RETURN count(c)')).toEqual([[0]]);
    await page.click('#query-run');
    await textOf('#query-status').toBe('1 city inserted. It returned 1 row.');
    await page.click('#query-summary summary');
    await textOf('#query-summary').toContain(`:${markup}`);
    await page.click('#query-result td button');
    await textOf('#query-inspector h2').toBe(markup);
    expect(await page.evaluate(() => [document.images.length, document.documentElement.scrollWidth])).toEqual([0, 360]);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.reload();
    await textOf('#query-status').toContain('Nothing is written');
    expect(await server.rows('MATCH (c) RETURN count(c)')).toEqual([[1]]);

    await page.click('#query-parameters-fold summary');
    await page.fill('#query-parameters', '[1]');
    await page.click('#query-run');
    await textOf('#query-status').toContain('must be a JSON object');
  });
});
