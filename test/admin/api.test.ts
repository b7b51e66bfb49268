import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parse } from 'yaml';
import { isTransaction } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { reply, startLab } from '../support/lab.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';
import { call, OPERATOR, READER, TOKENS } from './http.js';

describe('the API', () => {
  const { start, keep } = gatewayFixture();
  async function rig(written: any = {}) {
    const gateway = await start({ ...written, http: { tokens: TOKENS } });
    const send = (line: string, body?: string | Buffer) =>
      call(gateway.url, line, { headers: OPERATOR, body });
    return {
      ...gateway,
      send,
      api: async (line: string, body?: string) => (await send(line, body)).json,
    };
  }

  it('finds messages by each key, in pages', async () => {
    const { api, deliver } = await rig();
    await deliver(
      newOrder('P1'),
      newOrder('P2', CBC, pid('2002^^^NORTH^MR')),
      message({ 10: 'LAST' }, orc('CA', 'P9')),
    );
    const found = async (query: string) =>
      (await api(`GET /api/messages?${query}`)).items.map(({ numbers }) => numbers[0]);
    expect(await found('number=p1')).to.eql(['P1']);
    expect(await found('patient=2002&state=')).to.eql(['P2']);
    expect(await found('controlId=LAST')).to.eql(['P9']);
    expect(await found('state=failed,rejected&feed=lab')).to.eql(['P9']);
    expect(await found('since=2020-01-01&until=2020-01-02')).to.eql([]);
    const first = await api('GET /api/messages?limit=2');
    const second = await api(`GET /api/messages?limit=2&cursor=${first.next}`);
    expect([first.items.length, second.items.length, second.next]).to.eql([2, 1, null]);
  });

  it('takes v2 over HTTP, and shows the message with its ACK and the FHIR that it wrote', async () => {
    const { api, send, drained } = await rig();
    const text = newOrder('P1');
    const { status, json: taken } = await send('POST /api/messages', text);
    expect([status, taken.state]).to.eql([202, 'queued']);
    expect(await api('POST /api/messages', text)).to.include({ id: taken.id, duplicate: true });
    await drained();
    const detail = await api(`GET /api/messages/${taken.id}`);
    expect(detail).to.include({ state: 'delivered', text, ack: taken.ack, resends: 1 });
    const { items } = await api(`GET /api/messages/${taken.id}/fhir`);
    expect(items.map(({ json }) => JSON.parse(json).resourceType)).to.eql([
      'Patient',
      'ServiceRequest',
      'Task',
      'Provenance',
    ]);

    const refused = await send('POST /api/messages', message(pid(), orc('ZZ', 'P2')));
    expect([refused.status, refused.json.error.field]).to.eql([422, 'ORC-1']);
  });

  it('pauses delivery, says what each message waits for, and resumes', async () => {
    const { api, drained } = await rig();
    await api('POST /api/delivery/pause');
    const first = await api('POST /api/messages', newOrder('P1'));
    const second = await api('POST /api/messages', message(orc('CA', 'P1')));
    expect((await api(`GET /api/messages/${first.id}`)).waitingFor.reason).to.equal('paused');
    expect((await api(`GET /api/messages/${second.id}`)).waitingFor.messages).to.eql([first.id]);
    expect((await api('GET /api/overview')).fhir).to.include({
      paused: true,
      backlog: 2,
      reachable: true,
    });
    await api('POST /api/delivery/resume');
    await drained();
  });

  it('retries more failures than fit a page, in their first order', async () => {
    const { api, proxy, deliver, drained, order, fhir } = await rig();
    await deliver(newOrder('P1'));
    const end = proxy.inject({ type: 'error', status: 422 }, { when: isTransaction });
    const changes = Array.from({ length: 210 }, (_, n) => message(orc('XO', 'P1'), obr(`T${n}`)));
    const last = await deliver(...changes);
    expect((await api('GET /api/overview')).failures[0]).to.include({
      code: 'fhir-refused',
      count: 210,
    });
    end();
    expect(await api('POST /api/messages/retry?error=fhir-refused')).to.eql({
      changed: 210,
      unchanged: 0,
    });
    await drained();
    const { code, id } = await order('P1');
    const versions = await fhir.search(`Provenance?target=ServiceRequest/${id}&_count=500`);
    expect([code.coding[0].code, versions.length]).to.eql(['T209', 211]);
    const { history } = await api(`GET /api/messages/${last.id}`);
    expect(history.map(({ event }) => event)).to.eql(['failed', 'retried', 'delivered']);
  });

  it('edits and resubmits, confirms a patient, skips, and audits who did what', async () => {
    const { api, send, url, deliver, drained } = await rig();
    await deliver(newOrder('P1'));
    const doubted = await deliver(newOrder('P2', CBC, pid(undefined, '19990909')));
    const stray = await deliver(message(orc('CA', 'P7')));
    const other = await deliver(message(orc('CA', 'P8')));

    await call(url, `GET /api/messages/${doubted.id}`, { headers: READER });
    await api(`POST /api/messages/${doubted.id}/retry?confirmPatient=true`);
    expect((await send(`POST /api/messages/${stray.id}/resubmit`, 'junk')).status).to.equal(422);
    const copy = await api(`POST /api/messages/${stray.id}/resubmit`, message(orc('CA', 'P1')));
    expect(await api(`POST /api/messages/${other.id}/skip`)).to.include({ state: 'skipped' });
    await drained();
    expect((await api(`GET /api/messages/${doubted.id}`)).state).to.equal('delivered');
    expect(await api(`GET /api/messages/${copy.id}`)).to.include({
      state: 'delivered',
      originalId: stray.id,
    });
    expect((await api(`GET /api/messages/${stray.id}`)).history[0].error.code).to.equal(
      'order-not-found',
    );
    expect((await send(`POST /api/messages/${copy.id}/skip`)).status).to.equal(409);

    const audit = (await api('GET /api/audit')).items.reverse();
    expect(audit.slice(0, 5).map(({ actor, action }) => `${actor} ${action}`)).to.eql([
      'nurse view',
      'engineer retry',
      'engineer resubmit',
      'engineer resubmit',
      'engineer skip',
    ]);
    expect(audit[1]).to.deep.include({ messageId: doubted.id, detail: { confirmPatient: true } });
  });

  it('lets one copy replace a message, which is then delivered no more', async () => {
    const { api, send, deliver, drained, order } = await rig();
    await deliver(newOrder('P1'));
    const mistyped = await deliver(message(orc('CA', 'P2')));
    const resubmit = () =>
      send(`POST /api/messages/${mistyped.id}/resubmit`, message(orc('CA', 'P1')));
    const both = await Promise.all([resubmit(), resubmit()]);
    expect(both.map(({ status }) => status)).to.have.members([202, 409]);
    await deliver(newOrder('P2'));
    expect((await api(`POST /api/messages/${mistyped.id}/retry`)).error.code).to.equal('replaced');

    const change = message(orc('XO', 'P2'), obr('WRONG'));
    const { id } = await deliver(change);
    const typed = change.replace('WRONG', GLUCOSE).replaceAll('\r', '\n');
    const copy = await api(`POST /api/messages/${id}/resubmit`, typed);
    expect((await api(`GET /api/messages/${copy.id}`)).text).to.not.include('\n');
    await drained();
    expect(await api(`POST /api/replay?to=fhir&id=${id}`)).to.eql({ changed: 0, unchanged: 1 });
    const { status, code } = await order('P2');
    expect([status, code.coding[0].code]).to.eql(['active', 'GLU']);

    const lab = keep(await startLab());
    await api(`POST /api/replay?number=P2&to=127.0.0.1:${lab.port}`);
    expect(lab.received.map(({ get }) => `${get('ORC-1')} ${get('OBR-4')}`)).to.eql([
      `NW ${CBC}`,
      `XO ${GLUCOSE}`,
    ]);
  });

  it("gives an order's timeline in both directions, with a message that failed on its number", async () => {
    const lab = keep(await startLab());
    const { api, deliver, drained } = await rig({
      destinations: [lab.destination()],
      export: { interval: '50ms' },
    });
    const { orders } = await deliver(newOrder('P1'));
    await lab.nth(1);
    await deliver(message(orc('XO', 'P1'), obr(GLUCOSE)));
    await lab.nth(2).then(drained);
    await deliver(message(orc('CA', 'P1'), obr('OTHER')));
    const { order, messages } = await api(`GET /api/order?reference=${orders[0]}`);
    expect(order).to.deep.include({ status: 'active', numbers: ['PLAC P1'] });
    expect(
      messages.map(
        ({ direction, effects, error }) => `${direction} ${effects[0]?.control ?? error.code}`,
      ),
    ).to.eql(['in NW', 'out NW', 'in XO', 'out XO', 'in ambiguous-order']);
    expect(messages[2].effects[0].changes).to.eql([
      { element: 'code', from: 'Blood count (CBC)', to: 'Glucose (GLU)' },
    ]);

    const misdirected = await api(`POST /api/replay?to=fhir&id=${messages[1].id}`);
    expect(misdirected.error.text).to.equal('Only inbound messages go to FHIR.');
    await api('POST /api/replay?to=lis&number=P1');
    const texts = lab.received.map(({ text }) => text);
    expect(texts.slice(2)).to.eql(texts.slice(0, 2));
  });

  it('shows a waiting cancel in the timeline, and why, while the FHIR server is away', async () => {
    const { api, deliver, proxy, logs } = await rig();
    const { orders } = await deliver(newOrder('P1'));
    await deliver(message(pid('2002^^^NORTH^MR'), orc('HD', 'P1')));
    await proxy.close();
    await api('POST /api/messages', message(orc('CA', 'P1')));
    const { messages, orderError } = await api(`GET /api/order?reference=${orders[0]}`);
    expect(messages.map(({ state }) => state)).to.eql(['delivered', 'failed', 'queued']);
    expect(orderError).to.match(/^The connection to .* failed/);
    expect((await api('GET /api/overview')).fhir.error).to.match(/^The connection to .* failed/);
    await until(() => logs.some(({ reason }) => /ECONNREFUSED/.test(reason)));
  });

  it('shows what waits for a destination that the config has lost', async () => {
    const { api, send, messages } = await rig();
    await messages.intake({ direction: 'out', channel: 'old', raw: Buffer.from(newOrder('P1')) });
    const [lost] = (await api('GET /api/overview')).destinations;
    expect(lost).to.include({ name: 'old', configured: false, backlog: 1 });
    expect((await send('GET /metrics')).text).to.include('backlog_messages{target="old"} 1');
  });

  it('replays by filter to FHIR and over MLLP, and downloads a batch', async () => {
    const { api, send, deliver, drained, sandbox, order } = await rig();
    const texts = [newOrder('P1'), message(orc('CA', 'P1'))];
    await deliver(...texts, newOrder('P2'));
    await sandbox.remove(`ServiceRequest/${(await order('P1')).id}`);
    expect(await api('POST /api/replay?number=P1&to=fhir')).to.include({ changed: 2 });
    await drained();
    expect((await order('P1')).status).to.equal('revoked');

    const lab = keep(await startLab((got) => reply(got, got.get('ORC-1') === 'NW' ? 'AA' : 'AE')));
    expect(await api(`POST /api/replay?number=P1&to=127.0.0.1:${lab.port}`)).to.include({
      accepted: 1,
      refused: 1,
    });
    expect(lab.received.map(({ text }) => text)).to.eql(texts);
    await lab.close();
    expect((await send(`POST /api/replay?to=127.0.0.1:${lab.port}`)).status).to.equal(502);
    const batch = (await send('GET /api/batch?number=P1')).text;
    expect(batch)
      .to.match(/^FHS/)
      .and.include(`${texts.join('')}BTS|2`);
  });

  it('says so when a message has expired, and keeps a failed one', async () => {
    const { send, deliver, messages } = await rig();
    const [delivered, failed] = [
      await deliver(newOrder('P1')),
      await deliver(message(orc('CA', 'P9'))),
    ];
    await until(() => messages.expire(1));
    expect((await send(`POST /api/replay?id=${delivered.id}&to=fhir`)).json.error.code).to.equal(
      'expired',
    );
    expect((await send('GET /api/messages?number=P1')).json.items).to.eql([]);
    expect((await send(`GET /api/messages/${failed.id}`)).status).to.equal(200);
  });

  it('converts a message on trial, and stores nothing', async () => {
    const { api } = await rig();
    const attachment = `OBX|1|ED|DOC||^application^pdf^Base64^${'QUJD'.repeat(50_000)}\r`;
    const { bundle, fields } = await api(
      'POST /api/convert?release=stu3',
      newOrder('P1') + attachment,
    );
    expect(bundle).to.include('"ProcedureRequest"');
    expect(fields.find(({ field }) => field === 'OBR-4').elements).to.eql(['ServiceRequest.code']);
    expect((await api('GET /api/messages')).items).to.eql([]);
  });

  it('gives metrics, among them every one that the alert rules use', async () => {
    const { send, deliver, api } = await rig();
    await deliver(newOrder('P1'));
    await api('POST /api/delivery/pause');
    await api('POST /api/messages', newOrder('P2'));
    const { text } = await send('GET /metrics');
    expect(text.split('\n')).to.include.members([
      'ordergate_messages_received_total{feed="lab",outcome="queued"} 2',
      'ordergate_messages_received_total{feed="lab",outcome="rejected"} 0',
      'ordergate_backlog_messages{target="_fhir"} 1',
      'ordergate_delivery_duration_seconds_count{direction="in",channel="lab"} 1',
    ]);
    const { groups } = parse(
      readFileSync(new URL('../../deploy/alerts.yml', import.meta.url), 'utf8'),
    );
    const used = groups[0].rules.flatMap(({ expr }) => expr.match(/ordergate_\w+/g) ?? []);
    expect(used).to.not.be.empty;
    for (const name of used) expect(text).to.include(`# TYPE ${name.replace(/_bucket$/, '')} `);
  });
});
