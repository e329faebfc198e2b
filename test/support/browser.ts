import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findBrowser } from './environment.js';
import { startServerProcess } from './processes.js';

export const DESKTOP = { width: 1280, height: 800 };
export const PHONE = { width: 360, height: 740 };
const PATIENCE = { timeout: 20_000 };

/**
 * Call it inside `describe.skipIf(!findBrowser())`. Returns `open`, which starts a server and shows one of its pages.
 * A script error fails the test, and so does a request to anything but that server and `allowedOrigins`.
 */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findBrowser() });
  });
  afterAll(() => browser.close());

  return async function open(
    path,
    { flags = ['--demo'], env = {}, viewport = DESKTOP, colorScheme = 'light', allowedOrigins = [], prepare } = {},
  ) {
    const server = await startServerProcess(':memory:', flags, { env });
    await prepare?.(server);
    const page = await browser.newPage({ viewport, colorScheme });
    const faults = [];
    page.setDefaultTimeout(PATIENCE.timeout);
    page.on('pageerror', (error) => faults.push(error.message));
    await page.route(
      (url) => ![server.origin, ...allowedOrigins].includes(url.origin),
      (route) => {
        faults.push(route.request().url());
        return route.abort();
      },
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(server.origin + path);
    const eventually = (read) => expect.poll(read, PATIENCE);
    const textOf = (selector) => eventually(() => page.locator(selector).first().innerText());
    return { server, page, textOf, eventually };
  };
}

/** What axe-core finds wrong with the page, one line for each element. */
export async function accessibilityFaults(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`));
}
