// A gateway between an EHR and a lab, with results, ADT and attention items, as it is recorded.
import { polled } from '../gateway/export/rig.js';
import { startTestGateway, type TestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { message, obr, orc, pid, segment } from '../support/orders.js';
import { startRedis, type TestRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { dump } from './snapshot.js';

type Lab = Awaited<ReturnType<typeof startLab>>;
type Sent = [feed: string, text: string];

export const FORMER_BIRTH_DATE = '19800201';

export const hubSettings = (redis: TestRedis, fhirUrl: string, lis: Lab, ehr: Lab) => ({
  redis: { url: redis.url },
  fhir: { url: fhirUrl },
  retention: '36500d',
  export: { interval: '50ms' },
  feeds: [
    { name: 'ehr', role: 'placer', adt: true },
    { name: 'lis', role: 'filler', results: 'reports' },
    { name: 'registry', adt: true, patients: { update: false } },
  ],
  destinations: [
    lis.destination({ name: 'to-lis', feed: 'lis', acceptWithin: '36500d' }),
    ehr.destination({ name: 'to-ehr', feed: 'ehr', role: 'placer' }),
  ],
});

export const patient = (number = '2001', born?: string) => pid(`${number}^^^NORTH^MR`, born);
const service = (code: string, more?: Record<number, string>) => obr(`${code}^^99LAB`, more);

function sent(feed: string, type: string, ...segments: string[]): Sent {
  const id = `H${Math.random().toString(36).slice(2)}`;
  return [feed, message({ 3: feed.toUpperCase(), 9: type, 10: id }, ...segments)];
}

export const request = (control: string, number: string, code: string, subject = patient()) =>
  sent('ehr', 'ORM^O01', subject, orc(control, `${number}^EHR`), service(code));

const filled = (control: string, number: string, status = '') =>
  orc(control, `${number}^EHR`, `F${number}^LIS`, { 5: status });

export const status = (number: string, progress: string, codes: string[], subject = patient()) =>
  sent(
    'lis',
    'ORM^O01',
    subject,
    ...codes.flatMap((code) => [filled('SC', number, progress), service(code)]),
  );

export const result = (
  number: string,
  code: string,
  state: string,
  issued: string,
  value: string,
) =>
  sent(
    ...(['lis', 'ORU^R01', patient(), filled('RE', number)] as const),
    service(code, { 7: '202403091200', 22: issued, 25: state }),
    `OBX|1|NM|HGB^^99LAB||${value}|g/dL|||||${state}`,
    `OBX|2|TX|IMP^^99LAB||Mild anaemia.||||||${state}`,
  );

const adt = (feed: string, event: string, ...segments: string[]) =>
  sent(feed, `ADT^${event}`, `EVN|${event}`, ...segments);
const VISIT = segment('PV1', { 2: 'I', 19: 'V1^^^NORTH^VN' });

const day = (): Sent[] => [
  adt('ehr', 'A01', patient('2001', FORMER_BIRTH_DATE), VISIT),
  adt('ehr', 'A08', patient(), VISIT),
  // H1 has a preliminary report, and H2 is a panel with one component to go.
  request('NW', 'H1', 'CBC'),
  result('H1', 'CBC', 'P', '202403091300', '9.1'),
  request('NW', 'H2', 'HEP'),
  status('H2', 'IP', ['HAV', 'HBV']),
  status('H2', 'CM', ['HAV']),
  // Work on H3 and H4 began after their cancel. The doubt about H4 is dismissed.
  ...['H3', 'H4'].flatMap((number) => [
    request('NW', number, 'K'),
    request('CA', number, 'K'),
    status(number, 'IP', ['K']),
  ]),
  // The lab has said nothing of H5 and H6. The merge of H5's patient is written, and that of H6's
  // is only remembered.
  request('NW', 'H5', 'GLU', patient('2002')),
  adt('ehr', 'A40', patient(), 'MRG|2002^^^NORTH^MR'),
  request('NW', 'H6', 'GLU', patient('2003')),
  adt('registry', 'A40', patient(), 'MRG|2003^^^NORTH^MR'),
  // The result of H7 has come before its order.
  result('H7', 'HB', 'F', '202403091300', '11.0'),
  adt('ehr', 'A03', patient(), VISIT),
];

/** Delivers each message, and waits for what it makes the gateway send. */
export async function play(gateway: TestGateway, ...messages: Sent[]) {
  for (const [feed, text] of messages) {
    const { state, error } = await gateway.post(text, feed);
    if (state !== 'delivered') throw new Error(`${text}: ${error?.text}`);
    await polled(gateway).then(gateway.drained);
  }
}

export async function recordHub() {
  const parts = await Promise.all([startRedis(), startTestSandbox(), startLab(), startLab()]);
  const [redis, sandbox, lis, ehr] = parts;
  const gateway = await startTestGateway(hubSettings(redis, sandbox.url, lis, ehr));
  await polled(gateway);
  const messages = day();
  await play(gateway, ...messages);
  const { attention } = gateway.services.queue;
  const [doubt] = (await attention.list({ number: 'H4' })).items;
  await attention.dismiss(doubt.id, { actor: 'operator', note: 'The ward knows.' });
  await gateway.close();
  const stored = await dump(redis, sandbox);
  await Promise.all(parts.map((part) => part.close()));
  return { messages, ...stored };
}
