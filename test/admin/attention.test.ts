import { expect } from 'chai';
import { runCli } from '../support/cli.js';
import { folderFixture } from '../support/folder.js';
import { gatewayFixture } from '../support/gateway.js';
import { call, OPERATOR, TOKENS } from './http.js';

describe('attention items, for an operator', () => {
  const { start } = gatewayFixture();
  const folderWith = folderFixture();

  async function rig() {
    const gateway = await start({ http: { tokens: TOKENS } }, { roles: ['admin'] });
    const kinds = ['doubt', 'refused', 'doubt'] as const;
    const items = await gateway.services.queue.attention.raise(
      kinds.map((kind, n) => {
        const [subject, text] = [`P${n + 1}`, 'Call the \x1b[2Jlab.'];
        return { kind, cause: 'a-cause', subject, numbers: [subject], text };
      }),
    );
    const send = (line: string) => call(gateway.url, line, { headers: OPERATOR });
    return { ...gateway, items, send, api: async (line: string) => (await send(line)).json };
  }

  it('are listed, counted and dismissed over HTTP, and the dismissal is audited', async () => {
    const { api, send, items } = await rig();
    const found = async (query: string) =>
      (await api(`GET /api/attention?${query}`)).items.flatMap(({ numbers }) => numbers);
    expect(await found('kind=&number=')).to.eql(['P3', 'P2', 'P1']);
    expect(await found('number=p2')).to.eql(['P2']);
    const { next } = await api('GET /api/attention?kind=doubt&limit=1');
    expect(await found(`kind=doubt&cursor=${next}`)).to.eql(['P1']);
    expect((await send('GET /api/attention?kind=lost')).status).to.equal(400);

    const dismiss = `POST /api/attention/${items[0].id}/dismiss`;
    const dismissed = await api(`${dismiss}?note=Checked`);
    expect(dismissed).to.include({ state: 'dismissed', dismissedBy: 'engineer', note: 'Checked' });
    const [entry] = (await api('GET /api/audit')).items;
    expect(entry)
      .to.include({ actor: 'engineer', action: 'dismiss' })
      .and.not.have.any.keys('messageId');
    expect(entry.detail).to.deep.include({ item: items[0].id, numbers: ['P1'], note: 'Checked' });
    expect(await api(dismiss)).to.eql(dismissed);
    expect(await found('')).to.eql(['P3', 'P2']);
    expect((await send('GET /metrics')).text).to.include('attention_items{kind="doubt"} 1');
  });

  it('are listed and dismissed from a terminal', async () => {
    const { config, api, items } = await rig();
    const { url, prefix } = config.redis;
    const cwd = folderWith({ 'site.yaml': JSON.stringify({ redis: { url, prefix } }) });
    const run = (...args: string[]) => runCli(['attention', ...args, '-c', 'site.yaml'], { cwd });
    const [listed, dismissed] = await Promise.all([
      run('list', '--kind', 'refused'),
      run('dismiss', items[0].id, 'nothing'),
    ]);
    expect(listed.stdout).to.match(/^\w{20} .* refused {2}P2\n {2}Call the \uFFFD\[2Jlab.\n$/);
    expect(dismissed).to.include({ code: 1, stdout: `${items[0].id} dismissed\n` });
    expect((await api('GET /api/overview')).attention).to.include({ doubt: 1, refused: 1 });
  });
});
