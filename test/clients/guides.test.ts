import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { serverOn } from '../support/databases.js';
import { findBrowser, root } from '../support/environment.js';
import { blocksOf } from '../support/manual.js';
import { scratchFolder, wayline } from '../support/processes.js';

const read = (page) => readFileSync(join(root, 'docs', page), 'utf8');

const recipes = read('recipes.md').split(/^## /m).slice(1);

test.each(recipes.map((recipe) => [recipe.split('\n')[0], blocksOf(recipe)]))('recipe: %s', async (_name, blocks) => {
  const server = await serverOn(':memory:', { demo: true });
  let live;
  const nextAnswer = async () => {
    await expect.poll(() => live.answers.length, { timeout: 20_000 }).toBe(1);
    return live.answers.pop();
  };
  for (const { mark, text, result } of blocks) {
    if (text.startsWith('subscription')) live = server.subscribe(text);
    const isLive = mark === 'next' || text.startsWith('subscription');
    const { data, errors } = await (isLive ? nextAnswer() : server.send(text));
    const expected = mark === 'next' ? JSON.parse(text) : result;
    expect([errors, JSON.stringify(data).includes('[]')]).toEqual([undefined, false]);
    if (expected) expect(data).toEqual(expected);
  }
});

test.skipIf(!findBrowser())('the tutorial leads from its files to its page', async () => {
  const blocks = blocksOf(read('tutorial.md'));
  const marked = (wanted) => blocks.filter(({ mark }) => mark === wanted);
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'trip'));
  for (const name of ['towns', 'roads']) writeFileSync(join(cwd, `trip/${name}.csv`), marked(name)[0].text);
  const output = async (mark) => (await wayline(marked(mark)[0].text.trim().split(' ').slice(2), { cwd })).stdout;
  expect(await output('import')).toContain(marked('report')[0].text);
  expect(await output('route')).toContain('Bergen to Kristiansand: cost 445');

  const server = await serverOn(join(cwd, 'trip/trip.db'));
  const [question, change] = marked('tutorial');
  expect(await server.data(question.text)).toEqual(question.result);

  const html = marked('page')[0].text.replace('http://127.0.0.1:4000', server.origin);
  const site = createServer((_request, response) => response.setHeader('content-type', 'text/html').end(html));
  await new Promise((resolve) => site.listen(0, '127.0.0.1', resolve));
  const browser = await chromium.launch({ executablePath: findBrowser() });
  onTestFinished(() => browser.close().then(() => site.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${site.address().port}`);
  const shown = () => expect.poll(() => page.getByRole('status').innerText(), { timeout: 20_000 });
  const [before, after] = marked('shown').map(({ text }) => text.trim());
  await shown().toBe(before);
  expect(await page.locator('polyline').getAttribute('points')).toBe('2.66,-60.39 2.865,-58.97 4,-58.15');

  expect(await server.data(change.text)).toEqual(change.result);
  await page.getByRole('slider').press('End');
  await shown().toBe(after);
});
