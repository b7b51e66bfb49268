// The first fault of a run: it begins on the last release, and is upgraded with a backlog.
import type { Story } from '../model/stories.js';
import { until } from '../support/until.js';
import type { Rig } from './rig.js';

const PATIENCE = 600_000;

/**
 * Takes from the stories what the release gets to see, which is each one's messages up to its first
 * result or merge. It delivers every other NW, and the rest become its backlog. It would make one
 * order of a left and a right knee, so such an NW is always in the backlog.
 */
export function takeForRelease(stories: readonly Story[]) {
  const [delivered, backlog]: string[][] = [[], []];
  for (const [index, { orders, messages }] of stories.entries()) {
    if (index % 2 === 0 && !orders[0].side) delivered.push(messages.shift()!);
    while (messages[0]?.includes('|ORM^O01|')) backlog.push(messages.shift()!);
  }
  return { delivered, backlog };
}

interface Traffic {
  /** Returns once every message has been accepted. */
  send(messages: string[]): Promise<void>;
  /** An app places or changes one order on FHIR. */
  place(): Promise<void>;
  /** How many messages the lab has got. */
  exported(): number;
}

/** Returns how many messages the release left queued. */
export async function upgradeWithBacklog(
  rig: Rig,
  { delivered, backlog }: ReturnType<typeof takeForRelease>,
  traffic: Traffic,
): Promise<number> {
  const queued = async () => (await rig.api('overview'))?.states.queued;
  const placeSome = async () => {
    for (let count = 0; count < 10; count++) await traffic.place();
  };

  await until(async () => (await rig.api('overview'))?.export.polledAt, PATIENCE);
  await Promise.all([traffic.send(delivered), placeSome()]);
  await until(async () => traffic.exported() > 0 && (await queued()) === 0, PATIENCE);

  const endOutage = rig.proxy.inject({ type: 'down' });
  await Promise.all([traffic.send(backlog), placeSome()]);
  const left = await queued();
  await rig.upgrade();
  endOutage();
  return left;
}
