// Gathers a story's facts, and says which are not as it expects.
import { setTimeout as sleep } from 'node:timers/promises';
import type { AttentionItem, MessageItem } from '../../../src/admin/api-types.js';
import { heardBy, heardFacts } from './heard.js';
import type { Hospital } from './hospital.js';
import { differences, type Facts } from './match.js';
import { recordFacts } from './record.js';
import { belongsTo, type Expectation, type NumberedStory } from './story.js';

/** For a wrong message that comes late to show. */
const LINGER = 700;
/** For a right one that comes late, before a story fails. */
const GRACE = 1500;

export interface PlayedStory extends NumberedStory {
  faults: string[];
  /** What was last found, for `--verbose`. */
  found?: Facts;
}

export interface Check {
  story: PlayedStory;
  expect: Expectation;
  label: string;
}

interface Lists {
  messages: MessageItem[];
  attention: AttentionItem[];
}

/** Adds to the faults of each story whose check is not met. */
export async function judge(checks: Check[], hospital: Hospital) {
  let open = checks.map((check) => ({ ...check, faults: [] as string[] }));
  for (const pause of [LINGER, GRACE]) {
    if (open.length === 0) return;
    await sleep(pause);
    await hospital.rest();
    const messages = await hospital.api.list<MessageItem>('/api/messages');
    const attention = await hospital.api.list<AttentionItem>('/api/attention');
    for (const check of open) {
      const faults = faultsOf(check, { messages, attention }, hospital);
      check.faults = await faults.catch((error: Error) => [error.message]);
    }
    open = open.filter(({ faults }) => faults.length > 0);
  }
  for (const { story, label, faults } of open) story.faults.push(label + faults.join('; '));
}

async function factsOf(story: NumberedStory, lists: Lists, { fhir }: Hospital): Promise<Facts> {
  const { references, ...record } = await recordFacts(story, fhir);
  // A message that could not be written has no numbers, only the reference of its order.
  const messages = lists.messages.filter(
    (item) => belongsTo(story, item) || item.orders.some((order) => references.includes(order)),
  );
  return {
    ...record,
    failed: messages
      .filter(({ state }) => ['failed', 'rejected'].includes(state))
      .map(({ controlId, error }) => ({
        cause: error?.code,
        message: controlId,
        text: error?.text,
      })),
    warnings: messages.flatMap(({ warnings }) => warnings.map(({ text }) => text)).join('\n'),
    attention: lists.attention
      .filter((item) => belongsTo(story, item))
      .map(({ kind, numbers, text }) => ({ kind, numbers, text })),
  };
}

async function faultsOf({ story, expect }: Check, lists: Lists, hospital: Hospital) {
  const facts = await factsOf(story, lists, hospital);
  const transcripts = hospital.receivers.map((one) => [one.name, heardBy(one, story)]);
  story.found = { ...facts, heard: Object.fromEntries(transcripts) };

  function unmet({ heard = {}, ...rest }: Expectation) {
    const hearing = Object.entries(heard).flatMap(([key, expected]) => {
      const [system, about] = key.split(' about ');
      const label = `heard by ${key}`;
      const items = heardFacts(hospital.receiverOf(system), story, about);
      return differences({ [label]: expected }, { [label]: items });
    });
    return [...differences(rest, facts), ...hearing];
  }
  const { oneOf: endings = [{}], ...always }: Expectation = { failed: [], ...expect };
  const misses = endings.map(unmet);
  const isMet = misses.some((faults) => faults.length === 0);
  return [...unmet(always), ...(isMet ? [] : [misses.flat().join(', or ')])];
}
