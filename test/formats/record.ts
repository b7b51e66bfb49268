// Prints a snapshot of today's formats. A new format gets a file of its own; an old one stays as it is.
//   node --import tsx test/formats/record.ts > test/formats/format-N.json
import { readFileSync } from 'node:fs';
import { stringifyFhir } from '../../src/fhir/model/json.js';
import { polled } from '../gateway/export/rig.js';
import { placerOn } from '../support/fhir-orders.js';
import { startTestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { message, orc } from '../support/orders.js';
import { startRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { recordHub } from './hub.js';
import { dump, settingsOf, type Snapshot } from './snapshot.js';

const sample = (name: string) => readFileSync(`samples/${name}.hl7`, 'utf8');
const delivered = ['lab/1-new', 'lab/2-accepted', 'radiology/1-new', 'radiology/4-held'].map(
  sample,
);
const failed = message(orc('CA', 'P404'));
const queued = sample('lab/3-cancel');

const [redis, sandbox, lab] = await Promise.all([startRedis(), startTestSandbox(), startLab()]);
const gateway = await startTestGateway(settingsOf(redis, sandbox.url, lab.destination()));
await polled(gateway);
await gateway.deliver(...delivered, failed);
const exported = await placerOn(sandbox.client).place('W1');
await polled(gateway).then(gateway.drained);
await fetch(`${gateway.url}/api/delivery/pause`, { method: 'POST' });
await gateway.send(queued);
await gateway.close();

const stored = await dump(redis, sandbox);
await Promise.all([redis.close(), sandbox.close(), lab.close()]);
const snapshot: Snapshot = {
  delivered,
  failed,
  queued,
  exported,
  ...stored,
  hub: await recordHub(),
};
console.log(stringifyFhir(snapshot, 1));
