// Photographs each page of the console in a running demo: screenshots.js URL FOLDER
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';

const [url, folder] = process.argv.slice(2);
const api = async (path) => (await fetch(`${url}/api/${path}`)).json();
const first = async (query) => (await api(`messages?${query}`)).items.at(-1);

const browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
const pages = {
  overview: '',
  messages: 'messages',
  refused: `messages/${(await first('state=rejected')).id}`,
  message: `messages/${(await first('number=L5001')).id}`,
  order: `order?reference=${(await first('number=R7001')).orders[0]}`,
  try: 'try',
  audit: 'audit',
};
for (const colorScheme of ['light', 'dark']) {
  const page = await browser.newPage({ colorScheme, viewport: { width: 1200, height: 760 } });
  for (const [name, path] of Object.entries(pages)) {
    await page.goto(`${url}/#/${path}`);
    if (name === 'try') {
      await page.locator('textarea').fill(readFileSync('samples/radiology/1-new.hl7', 'utf8'));
      await page.getByRole('button', { name: 'Convert' }).click();
    }
    await page.waitForTimeout(1000);
    await page.screenshot({
      path: `${folder}/${name}-${colorScheme}.png`,
      fullPage: name !== 'try',
    });
  }
}
await browser.close();
