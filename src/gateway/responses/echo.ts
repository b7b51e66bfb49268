// Tells a message that only restates what its sender was last told from an act of that sender.
import { isSameConcept } from '../../fhir/model/concepts.js';
import type { Control, Snapshot } from '../../fhir/model/export-plan.js';
import { isOnServer } from '../../fhir/model/order-graph.js';
import type { OrderDraft, OrderEvent } from '../../fhir/model/order-message.js';
import { fillerNumbers, numberOf } from '../../mapping/to-v2/numbers.js';
import { changedTerms, termsOf } from '../export/rules/content.js';
import type { LastSent } from '../export/rules/sent-orders.js';

/** The sender's record of an order. `lastSent` has only what has reached it. */
export type Told = Snapshot & { key: string; lastSent: LastSent; actedAfter?: number };

export interface Heard {
  drafts: OrderDraft[];
  /** The keys of the orders on which the sender acted itself, which ends all echoes of them. */
  actedOn: string[];
}

/** What the sender must have been told, and the state that this gave, for an event to repeat it. */
interface Original {
  controls: Control[];
  state: Snapshot['state'];
}

const STOP: Original = { controls: ['OC', 'OD', 'UA'], state: 'stopped' };
const HOLD: Original = { controls: ['OH', 'HD'], state: 'on-hold' };
const RELEASE: Original = { controls: ['OE', 'RL'], state: 'active' };

/** Each draft as it is to be applied. An echo keeps its numbers, and says nothing of the state. */
export function withoutEchoes(drafts: readonly OrderDraft[], records: readonly Told[]): Heard {
  const actedOn = new Set<string>();
  const heard = drafts.map((draft) => {
    const meant = candidates(draft, records);
    const { event } = draft;
    if (meant.length === 0 || event.result) return draft;
    if (meant.every((record) => repeatsState(event, record))) return asEcho(draft, meant);
    const [only] = meant;
    if (only && meant.length === 1 && repeatsChange(draft, only)) return withoutTerms(draft, only);
    for (const { key } of isAct(event) ? meant : []) actedOn.add(key);
    return draft;
  });
  return { drafts: heard, actedOn: [...actedOn] };
}

/** The sender's orders under the draft's numbers, narrowed by service where that tells. */
function candidates({ resource, target }: OrderDraft, records: readonly Told[]): Told[] {
  if (target) return records.filter(({ key }) => key === target);
  const placer = numberOf(resource, 'PLAC')?.value;
  const fillers = fillerNumbers(resource).map(({ value }) => value);
  const numbered = records.filter((record) => {
    const agreements = [
      placer && !record.unnumbered ? placer === record.placer.value : undefined,
      record.filler && fillers.length > 0 ? fillers.includes(record.filler.value) : undefined,
    ];
    return agreements.includes(true) && !agreements.includes(false);
  });
  const named = numbered.filter(({ service }) => isSameConcept(resource.code, service) !== false);
  // A filler has codes of its own. A placer that names another service means another order.
  return named.length > 0 ? named : numbered.filter(({ told }) => !told);
}

function repeatsState(event: OrderEvent, record: Told): boolean {
  const { action, reported, code } = event;
  const wasTold = (controls: readonly string[]): boolean => isUnanswered(controls, record);
  const { told } = record;
  const original = originalOf(event);
  // A filler's stop is never one: it ends the placer's request, and any work that it reported since.
  if (original) return record.state === original.state && wasTold(original.controls);
  if (!told) return false;
  if (code.startsWith('U')) return wasTold([code]);
  const work = { accepted: 'SC', 'in-progress': 'IP' }[reported?.progress as string];
  const isSame = reported?.status === told.state && (told.state !== 'active' || work === told.work);
  return action === 'report' && isSame && wasTold(Object.keys(record.lastSent));
}

function originalOf({ action, reported }: OrderEvent): Original | undefined {
  const status = action === 'report' ? reported?.status : undefined;
  if (action === 'stop' || status === 'revoked') return STOP;
  if (action === 'hold' || status === 'on-hold') return HOLD;
  return action === 'release' && (reported?.status ?? 'active') === 'active' ? RELEASE : undefined;
}

/** True of an XO after XX, or an XX after XO, with the service, time and priority that were told. */
function repeatsChange({ event, resource }: OrderDraft, record: Told): boolean {
  const { terms, key } = record;
  if (event.action !== 'change' || !terms || !isOnServer(key)) return false;
  const given = termsOf(resource);
  const isGiven = { service: true, site: true, time: given.time, priority: resource.priority };
  const differs = changedTerms(terms, given).some((term) => isGiven[term]);
  return !differs && isUnanswered(['XX', 'XO'], record);
}

function isUnanswered(controls: readonly string[], { lastSent, actedAfter }: Told): boolean {
  return controls.some(
    (one) => (lastSent[one as Control] ?? -Infinity) > (actedAfter ?? -Infinity),
  );
}

function asEcho(draft: OrderDraft, meant: Told[]): OrderDraft {
  const { code, at, action, reported } = draft.event;
  // The progress that a filler gives with its release is news.
  const isProgress = action === 'release' && reported && meant.every(({ told }) => !told);
  if (isProgress) return { ...draft, event: { code, at, action: 'report', reported } };
  return { ...draft, event: { code, at, action: 'report', echo: true } };
}

/** The order may have changed again since, and the echo must not put it back. Its notes still count. */
function withoutTerms(draft: OrderDraft, { key, told }: Told): OrderDraft {
  const { code, priority, occurrenceDateTime, occurrencePeriod, occurrenceTiming, ...rest } =
    draft.resource;
  const { reported, ...event } = draft.event;
  return { ...draft, resource: rest, target: key, event: told ? event : draft.event };
}

function isAct(event: OrderEvent): boolean {
  return originalOf(event) !== undefined || ['change', 'release', 'replace'].includes(event.action);
}
