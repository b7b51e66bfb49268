import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TransactionEntry } from '../../fhir/rest/client.js';
import { WAKE } from '../../gateway/export/poller.js';
import type { Services } from '../../gateway/services.js';
import type { MessageSummary } from '../../queue/message.js';
import { note, paint, print } from '../terminal.js';
import { DELIVERY_PATIENCE, readBack, SAMPLES } from './sample-story.js';

const FILE = 'fhir/potassium-order.json';

/** Posts an order to the FHIR server, and tells how it reaches the lab. False if it does not. */
export async function tellExportStory(services: Services): Promise<boolean> {
  const { fhir, queue } = services;
  await print(`\n${paint('bold', 'An order placed on the FHIR server')} (samples/${FILE})`);
  const { entry } = JSON.parse(await readFile(new URL(FILE, SAMPLES), 'utf8')) as {
    entry: TransactionEntry[];
  };
  const order = (await fhir.client.transaction(entry)).at(-1)?.reference ?? '';
  await queue.signals.send(WAKE);

  const deadline = performance.now() + DELIVERY_PATIENCE;
  let delivered: MessageSummary[] = [];
  while (delivered.length < 2) {
    if (performance.now() > deadline) {
      note(`${order} did not reach the lab, or its answer did not come back`);
      return false;
    }
    await sleep(20);
    delivered = (await queue.messages.search({ order, state: 'delivered', oldestFirst: true }))
      .items;
  }
  for (const { type, direction, channel } of delivered) {
    await print(`  ${type} ${direction === 'out' ? 'sent to' : 'came back from'} ${channel}`);
  }
  await print('  Read back from the FHIR server:');
  return readBack(order, services);
}
