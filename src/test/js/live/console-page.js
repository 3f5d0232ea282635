// What the console's tests do with a page.
import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { launchChromium } from './tools.js';

export const MARKUP = '<img src=x onerror=alert(1)>';

let browser;

/** Has Chromium run for the tests of the suite that calls this. */
export function useChromium() {
  before(async () => (browser = await launchChromium()));
  after(() => browser.close());
}

/** A blank page, which lasts as long as the test. */
export async function newPage(t, options) {
  const page = await browser.newPage({ ignoreHTTPSErrors: true, ...options });
  page.setDefaultTimeout(20_000);
  t.after(() => page.close());
  return page;
}

/** A page of the console. The test fails if it throws, breaks the CSP or asks another host for anything. */
export async function openConsole(t, server, fragment, options) {
  const page = await newPage(t, options);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => line.text().includes('Content Security Policy') && faults.push(line.text()));
  page.on('request', (request) => request.url().startsWith(server) || faults.push(request.url()));
  t.after(() => assert.deepEqual(faults, []));
  await page.goto(`${server}/console/${fragment}`);
  return page;
}

export async function signIn(page, token) {
  await page.getByLabel('Admin token').fill(token);
  await page.keyboard.press('Enter');
}

export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
export const follow = (scope, name) => scope.getByRole('link', { name, exact: true }).click();
export const region = (page, name) => page.getByRole('region', { name, exact: true });
export const figure = (page, caption) => page.locator('.figures > div', { hasText: caption }).locator('dd');
export const sees = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();
export const reads = (element, hasText) => element.filter({ hasText }).waitFor();

/** The cell in this column, of the row that has a link of this name. */
export async function cell(table, link, column) {
  const row = table.locator('tbody tr', { has: table.page().getByRole('link', { name: link, exact: true }) });
  await row.waitFor();
  return row.locator('td').nth((await table.locator('th').allTextContents()).indexOf(column));
}
