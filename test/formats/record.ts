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
import { everything, settingsOf, type Snapshot } from './snapshot.js';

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

async function commandsFor(key: string): Promise<Snapshot['redis']> {
  const read = (command: string, ...args: string[]) => redis.call(command, key, ...args);
  const type = await read('TYPE');
  if (type === 'string') return [['SET', key, await read('GET')]];
  if (type === 'hash') return [['HSET', key, ...(await read('HGETALL'))]];
  if (type === 'set') return [['SADD', key, ...(await read('SMEMBERS'))]];
  if (type === 'list') return [['RPUSH', key, ...(await read('LRANGE', '0', '-1'))]];
  if (type === 'zset') {
    return [['ZADD', key, ...(await read('ZRANGE', '0', '-1', 'WITHSCORES')).reverse()]];
  }
  return (await read('XRANGE', '-', '+')).map(([id, fields]) => ['XADD', key, id, ...fields]);
}

const fhir = await everything(sandbox);
const snapshot: Snapshot = { delivered, failed, queued, exported, redis: [], fhir };
for (const key of (await redis.call('KEYS', '*')).sort()) {
  const expires = (await redis.call('TTL', key)) >= 0;
  if (!expires) snapshot.redis.push(...(await commandsFor(key)));
}
await Promise.all([redis.close(), sandbox.close(), lab.close()]);
console.log(stringifyFhir(snapshot, 1));
