import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';

async function tilesOf(settings) {
  const response = await fetch(`${(await serverOn(':memory:', settings)).origin}/explorer.json`);
  return [await response.json(), /img-src ([^;]*)/.exec(response.headers.get('content-security-policy'))[1]];
}

test('the explorer may load tiles only from where --tile-url says', async () => {
  const tileUrl = 'https://{s}.tiles.example.org/{z}/{x}/{y}.png';
  expect(await tilesOf({})).toEqual([{ tileUrl: null, tileCredit: null }, "'self' data:"]);
  expect(await tilesOf({ tileUrl, tileCredit: 'Maps' })).toEqual([
    { tileUrl, tileCredit: 'Maps' },
    "'self' data: https://*.tiles.example.org",
  ]);
});

test.each([
  'tiles',
  'https://example.org/{z}/{x}.png',
  'https://a;b/{z}/{x}/{y}',
  'https://example.org/{z}/{x}/{y}?{key}',
])('--tile-url %s is refused', async (tileUrl) => {
  await expect(serverOn(':memory:', { tileUrl })).rejects.toThrow(/--tile-url takes/);
});

test('without the internet, /graphql leads to GraphiQL', async () => {
  const html = await (await fetch((await serverOn(':memory:')).url, { headers: { accept: 'text/html' } })).text();
  expect([html.includes('<a href="graphiql">'), html.includes(':empty'), /<link[^>]*stylesheet/.test(html)]).toEqual([
    true,
    true,
    false,
  ]);
});
