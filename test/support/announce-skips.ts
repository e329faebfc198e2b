import { findBrowser, postgresUrl } from './environment.js';

export function teardown() {
  if (!postgresUrl) console.log('Skipped the PostgreSQL tests: set WAYLINE_TEST_POSTGRES_URL to run them.');
  if (!process.env.WAYLINE_TEST_PACKAGE) console.log('Skipped the package test: set WAYLINE_TEST_PACKAGE=1 to run it.');
  if (!findBrowser()) console.log('Skipped the browser tests: no Chromium on PATH or in WAYLINE_TEST_BROWSER.');
}
