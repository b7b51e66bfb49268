import type { Queue } from '../../queue/index.js';

/** Trouble that only the process that meets it can know of. The rest is read from the store. */
export type ConditionName = 'archive';

const stateName = (name: ConditionName): string => `condition:${name}`;

/**
 * Records, for every process of the gateway, that the condition holds; with no `text`, that it is
 * over. The text goes into alerts, so it must hold no patient data and no secret.
 */
export function reportCondition(queue: Queue, name: ConditionName, text?: string): Promise<void> {
  return text ? queue.state.set(stateName(name), text) : queue.state.delete(stateName(name));
}

/** The text of the condition, while it holds. */
export function readCondition(queue: Queue, name: ConditionName): Promise<string | undefined> {
  return queue.state.get(stateName(name));
}
