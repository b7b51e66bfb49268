import type { ServiceRequest } from 'fhir/r4.js';
import { identifierType, isBare } from '../../fhir/model/identifiers.js';
import type { OrderDraft } from '../../fhir/model/order-message.js';
import { isOwnFeed } from '../../mapping/to-v2/eligibility.js';
import type { MappedMessage } from '../../mapping/to-fhir/index.js';
import type { MessageSummary } from '../../queue/message.js';
import type { Services } from '../services.js';
import type { SendingNotes, SentOrder } from './outbox.js';
import { orderOfPlacer } from './records.js';

/** ORC-1 of a filler that did as it was asked. */
const CONFIRMATIONS = new Set(['XR', 'HR', 'OR', 'CR', 'DR', 'RQ']);
const SENT_SEARCHED = 50;

type Parts = Pick<Services, 'queue' | 'destinations'>;

/**
 * Ties what a filler says to the orders that were exported to it. Matching alone cannot: the filler
 * may echo a number without its authority, or know the order by a number that the gateway made.
 */
export async function pinExportedOrders(
  mapped: MappedMessage,
  feed: string,
  answered: MessageSummary | undefined,
  services: Parts,
): Promise<void> {
  const asked = answered?.direction === 'out' ? sentIn([answered]) : [];
  for (const draft of mapped.orders) {
    const meant = pick(draft, asked, mapped.orders.length === asked.length);
    if (meant && isOnServer(meant)) keepToTheAnswer(draft);
    if (draft.event.action === 'place') continue;
    const key = meant ?? (await findExported(draft, feed, services));
    if (key && isOnServer(key)) draft.target ??= key;
  }
  if (asked.length === 0 || mapped.orders.some(({ target }) => !target)) return;
  mapped.shared = [];
  mapped.patientParts = [];
}

/** Whether an order's key is the reference of a resource, as that of a posted one need not be. */
export function isOnServer(key: string): boolean {
  return /^[A-Za-z]+\/[\w.-]+$/.test(key);
}

/** A response echoes the order as it was sent, and the placer may have changed it since. */
function keepToTheAnswer(draft: OrderDraft): void {
  const { code, action, reported } = draft.event;
  if (action === 'place') return;
  const { resourceType, identifier, extension } = draft.resource;
  draft.resource = { resourceType, identifier, extension: reasonOf(extension) } as ServiceRequest;
  draft.parts = [];
  draft.cleared = draft.specimen = undefined;
  if (!CONFIRMATIONS.has(code)) return;
  const ending = reported?.status === 'completed' ? reported : undefined;
  draft.event = { code, action: 'report', reported: ending };
}

function reasonOf(extensions: ServiceRequest['extension']): ServiceRequest['extension'] {
  const reasons = extensions?.filter(({ url }) => url.endsWith('/control-reason'));
  return reasons?.length ? reasons : undefined;
}

async function findExported(
  draft: OrderDraft,
  feed: string,
  { queue, destinations }: Parts,
): Promise<string | undefined> {
  const placer = draft.resource.identifier?.find((id) => identifierType(id) === 'PLAC');
  if (!placer?.value || destinations.size === 0) return undefined;
  const made = await orderOfPlacer(queue.state, placer.value);
  const own = [...destinations.values()].find((destination) => isOwnFeed(feed, destination));
  if (made || !own || !isBare(placer)) return made;
  const query = { number: placer.value, channel: own.name, direction: 'out' } as const;
  const { items } = await queue.messages.search({ ...query, limit: SENT_SEARCHED });
  return pick(draft, sentIn(items), false);
}

function sentIn(messages: MessageSummary[]): SentOrder[] {
  return messages.flatMap(({ context }) => (context as SendingNotes).orders ?? []);
}

/** By placer number, then service, then place in the message. Undefined unless that leaves one. */
function pick(draft: OrderDraft, sent: SentOrder[], isInStep: boolean): string | undefined {
  const { identifier = [], code } = draft.resource;
  const numbers = identifier.filter((id) => identifierType(id) === 'PLAC').map((id) => id.value);
  const numbered = sent.filter(({ placer }) => numbers.length === 0 || numbers.includes(placer));
  const named = numbered.filter(({ service }) => code?.coding?.some((c) => c.code === service));
  const placed = numbered.filter((order) => isInStep && order === sent[draft.position - 1]);
  for (const candidates of [numbered, named, placed]) {
    const keys = new Set(candidates.map(({ key }) => key));
    if (keys.size === 1) return [...keys][0];
  }
  return undefined;
}
