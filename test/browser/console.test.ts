import { existsSync } from 'node:fs';
import { expect } from 'chai';
import { chromium, type Browser } from 'playwright-core';
import { TOKENS } from '../admin/http.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, segment } from '../support/orders.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const patient = segment('PID', { 3: '1001^^^NORTH^MR', 5: MARKUP });
const BROWSERS = [
  process.env.ORDERGATE_TEST_CHROMIUM,
  '/usr/bin/chromium',
  '/usr/bin/google-chrome',
];

const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-quic'];

describe('the console, in Chromium', function () {
  this.timeout(90_000);
  const { start, keep } = gatewayFixture();
  let browser: Browser;
  before(async () => {
    const executablePath = BROWSERS.find((path) => path && existsSync(path));
    if (!executablePath) throw new Error('Install chromium, or set ORDERGATE_TEST_CHROMIUM');
    browser = await chromium.launch({ executablePath, args: OFFLINE });
  });
  after(() => browser?.close());

  async function open(url: string, token: string) {
    const page = keep(await browser.newPage());
    const troubles: string[] = [];
    page.on('dialog', (dialog) => (troubles.push(`dialog ${dialog.message()}`), dialog.dismiss()));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on(
      'console',
      (line) => /Content Security/.test(line.text()) && troubles.push(line.text()),
    );
    page.on('request', (request) => request.url().startsWith(url) || troubles.push(request.url()));
    await page.goto(url);
    await page.getByLabel('Token').fill('wrong');
    await page.keyboard.press('Enter');
    await page.getByText('does not know that token').waitFor();
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    return { page, troubles };
  }

  it('finds an order, reads its timeline, and mends a failed message', async () => {
    const { url, deliver, order } = await start({ http: { tokens: TOKENS } });
    await deliver(
      newOrder('P100', CBC, patient),
      newOrder('P200', CBC, patient),
      message(orc('XO', 'P100'), obr(GLUCOSE)),
      message(orc('CA', 'P10O')),
    );
    const { page, troubles } = await open(url!, TOKENS[1].token);

    await page.keyboard.press('/');
    await page.keyboard.type('P100');
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Timeline' }).first().click();
    const timeline = await page.getByRole('region', { name: 'Timeline' }).innerText();
    expect(timeline).to.match(
      /NW created the order[^]*XO changed the order[^]*Blood count \(CBC\) → Glucose \(GLU\)/,
    );
    expect(await page.locator('dd').first().innerText()).to.equal(MARKUP);
    await page.getByRole('link', { name: 'ORM^O01 from lab' }).first().click();
    expect(await page.getByRole('region', { name: 'Message' }).innerText()).to.include(MARKUP);
    expect(await page.locator('main img').count()).to.equal(0);

    await page.getByRole('link', { name: 'Overview' }).click();
    await page.getByRole('link', { name: 'order-not-found' }).click();
    await page.locator('tbody time').click();
    await page.getByRole('button', { name: 'Edit and resubmit' }).click();
    const editor = page.getByLabel('The edited message');
    await editor.fill((await editor.inputValue()).replace('P10O', 'P100'));
    await page.getByRole('button', { name: 'Resubmit', exact: true }).click();
    await page.getByRole('heading', { name: 'ORM^O01 delivered' }).waitFor();
    expect((await order('P100')).status).to.equal('revoked');

    await page.reload();
    await page.locator('dt:text("Edited copy of") + dd a').click();
    await page.getByText('It was replaced by').waitFor();
    expect(await page.locator('main button').allInnerTexts()).to.eql(['Download']);

    await page.setViewportSize({ width: 375, height: 700 });
    for (const name of ['Overview', 'Messages', 'Audit']) {
      await page.getByRole('link', { name, exact: true }).click();
      await page.getByRole('heading', { name }).waitFor();
      await page.locator('.scroll td').first().waitFor();
      const hidden = await page
        .locator('html, .scroll')
        .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).length);
      expect(hidden, `${name} on a phone`).to.equal(0);
    }
    expect(troubles).to.eql([]);
  });

  it('marks the field in error, tries a message, and offers a reader nothing to change', async () => {
    const { url, send } = await start({ http: { tokens: TOKENS } });
    await send(message(patient, orc('ZZ', 'P1')));
    const { page, troubles } = await open(url!, TOKENS[0].token);
    await page.getByRole('link', { name: 'invalid-message' }).click();
    await page.locator('tbody time').click();
    expect(await page.locator('tr.bad').innerText()).to.match(/ORC-1\s+Order Control\s+ZZ/);
    expect(await page.locator('main button').allInnerTexts()).to.eql(['Download']);

    await page.getByRole('link', { name: 'Try' }).click();
    await page.getByLabel('A v2 message').fill(newOrder('P2', CBC, patient).replaceAll('\r', '\n'));
    await page.getByRole('button', { name: 'Convert' }).click();
    expect(await page.getByRole('region', { name: 'Field coverage' }).innerText()).to.include(
      'ServiceRequest.code',
    );
    expect(await page.locator('pre').innerText()).to.include(MARKUP);
    expect(troubles).to.eql([]);
  });

  it('shows attention items beside the failures, as text, and dismisses one', async () => {
    const { url, deliver, services } = await start({ http: { tokens: TOKENS } });
    const [order] = (await deliver(newOrder('P100'))).orders;
    await deliver(message(orc('CA', 'P9')));
    const item = { cause: 'test', subject: 'P100', numbers: ['P100'], text: MARKUP, order };
    await services.queue.attention.raise([{ kind: 'refused', ...item }]);
    const { page, troubles } = await open(url!, TOKENS[1].token);

    await page.getByRole('link', { name: 'orders that need a look' }).click();
    await page.getByRole('link', { name: 'refused (1)' }).waitFor();
    await page.getByRole('link', { name: 'order-not-found' }).waitFor();
    await page.getByRole('link', { name: 'P100' }).click();
    await page.getByRole('heading', { name: 'Timeline' }).waitFor();
    await page.getByText(MARKUP).waitFor();
    await page.getByRole('button', { name: 'Dismiss' }).click();
    await page.getByRole('navigation').getByRole('link', { name: 'Attention' }).click();
    await page.getByText('No order needs attention').waitFor();
    expect(troubles).to.eql([]);
  });
});
