// Gateways that keep up with their senders deliver in order by luck. A straggler is a message
// that is held on its way to FHIR while the rest pass, so that only the ordering keeps its place.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseMessage } from '../../src/v2/message.js';
import { requisition } from '../model/requisition.js';
import type { Random, Story } from '../model/stories.js';
import { isTransaction } from '../support/fault-proxy.js';
import { until } from '../support/until.js';
import type { Rig } from './rig.js';

/** Each takes one of a gateway's 8 workers for as long as it is held. */
const STRAGGLERS = 4;

/**
 * Stories of NW, OK and XO, each for a patient of its own. The OK is the straggler: its filler
 * number is written however late it comes, so the checker sees it if the XO passes.
 */
export function stragglerStories(random: Random, run: string): Story[] {
  const found: Story[] = [];
  while (found.length < STRAGGLERS) {
    const name = `${run}-late${found.length}`;
    const one = requisition(random, name, `M${name}`);
    const controls = one.messages.map((text) => parseMessage(text).get('ORC-1'));
    if (one.orders.length === 1 && controls.join() === 'NW,OK,XO') found.push(one);
  }
  return found;
}

/** Holds the stragglers' writes until all is sent, and only their own stories can be left. */
export async function holdStragglers(rig: Rig, held: Story[], isAllSent: () => boolean) {
  const controlIds = held.map(({ messages }) => `"${parseMessage(messages[1]).get('MSH-10')}"`);
  const passed = until(async () => {
    await sleep(100);
    return isAllSent() && (await rig.api('overview'))?.states.queued <= 2 * held.length;
  }, 300_000);
  rig.proxy.inject(
    { type: 'hold', until: passed },
    { when: (one) => isTransaction(one) && controlIds.some((id) => one.body.includes(id)) },
  );
  await passed;
}
