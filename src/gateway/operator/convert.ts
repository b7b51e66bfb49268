import { previewAdt } from '../../fhir/adt/index.js';
import { stringifyFhir } from '../../fhir/model/json.js';
import type { OrderDraft } from '../../fhir/model/order-message.js';
import {
  NEW_LIFE,
  advance,
  describeDraft,
  fillerState,
  planForEmptyServer,
  type FirstDelivery,
  type Receipt,
} from '../../fhir/orders/index.js';
import { withUsCore } from '../../fhir/profiles/us-core.js';
import type { WriteSettings } from '../../fhir/resources/entries.js';
import { elementsOf } from '../../fhir/resources/merge.js';
import { planReportsForEmptyServer } from '../../fhir/reports/index.js';
import { getRelease } from '../../fhir/releases/index.js';
import type { ReleaseName } from '../../fhir/releases/release.js';
import { fingerprint } from '../../v2/fingerprint.js';
import type { Message } from '../../v2/message.js';
import type { Problem } from '../../v2/problem.js';
import type { Feed, MappingFeed } from '../channels/settings.js';
import type { Inbound } from '../inbound/kinds.js';
import { senderNames, mapMessage } from '../inbound/map.js';
import { isLarge } from '../subprocess/large.js';

export interface BundleSettings extends Omit<WriteSettings, 'release'> {
  release?: ReleaseName;
}

export interface Conversion extends Pick<FirstDelivery, 'bundle'> {
  /** What the message would do to resources that exist, such as an order that it cancels. */
  updates: string[];
  warnings: { text: string }[];
}

/** The transaction that an empty server would get for a message. Throws as `mapMessage` does. */
export async function convertMessage(
  bytes: Buffer,
  feed: MappingFeed,
  settings: BundleSettings = {},
): Promise<Conversion> {
  const inbound = await mapMessage(bytes, feed);
  const receipt = {
    fingerprint: fingerprint(bytes),
    feed: feed.name,
    sender: senderNames(inbound.message),
  };
  const { bundle, updates, warnings } = convertToBundle(inbound, settings, receipt);
  return { bundle, updates, warnings: [...inbound.mapped.warnings, ...warnings] };
}

/** A conversion as the API shows it. */
export interface Trial extends Omit<Conversion, 'bundle' | 'warnings'> {
  /** As the feed's rules and hook left it. */
  message: Message;
  /** As JSON. */
  bundle?: string;
  warnings: Pick<Problem, 'text' | 'position'>[];
}

/** For a running gateway, which has a large message tried in a subprocess. */
export async function tryMessage(
  bytes: Buffer,
  feed: Feed,
  settings: BundleSettings,
): Promise<Trial> {
  if (feed.largePools && isLarge(bytes)) {
    const input = { bytes, release: settings.release };
    return feed.largePools.delivering.run({ name: 'trial', channel: feed.name, input });
  }
  const inbound = await mapMessage(bytes, feed);
  const { bundle, updates, warnings } = convertToBundle(inbound, settings);
  return {
    message: inbound.message,
    bundle: bundle && stringifyFhir(bundle, 2),
    updates,
    warnings: [...inbound.mapped.warnings, ...warnings.map(({ text }) => ({ text }))],
  };
}

/** As `convertMessage`, for a message that is mapped already. */
export function convertToBundle(
  inbound: Inbound,
  { release = 'r4', procedureCategories, tasks, provenance, profile }: BundleSettings = {},
  { fingerprint, feed, sender }: Omit<Receipt, 'sequence'> = {
    fingerprint: inbound.mapped.source.controlId,
    feed: 'default',
    sender: [],
  },
): Conversion {
  const receipt = { fingerprint, feed, sender, sequence: 0 };
  const settings = { release: getRelease(release), procedureCategories, tasks, provenance };
  const conversion = convertByKind(inbound, receipt, settings);
  const { bundle } = conversion;
  if (!bundle || !profile || release !== 'r4') return conversion;
  const entry = [...withUsCore(bundle.entry, () => undefined).values()];
  return { ...conversion, bundle: { ...bundle, entry } };
}

function convertByKind(inbound: Inbound, receipt: Receipt, settings: WriteSettings): Conversion {
  switch (inbound.kind) {
    case 'orders':
      return described(planForEmptyServer(inbound.mapped, receipt, settings));
    case 'results':
      return described(planReportsForEmptyServer(inbound.mapped, receipt, settings));
    case 'adt': {
      const { entries: entry, effects: updates, warnings } = previewAdt(inbound.mapped, settings);
      const bundle = { resourceType: 'Bundle', type: 'transaction', entry } as const;
      return { bundle: entry.length > 0 ? bundle : undefined, updates, warnings };
    }
  }
}

function described({ bundle, updates, warnings }: FirstDelivery): Conversion {
  return { bundle, updates: updates.map(describeUpdate), warnings };
}

/** What a draft holds only to be matched, or to be valid. */
const NO_NEWS = new Set([
  'status',
  'intent',
  'subject',
  'identifier',
  'category',
  'authoredOn',
  'meta',
]);

/** What an update would do to its order, had the server one. */
function describeUpdate(draft: OrderDraft): string {
  const { event } = draft;
  const { action, undoes, result } = event;
  const act = result ? { ...event, reported: fillerState(event, true) } : event;
  const { life } = advance(NEW_LIFE, act);
  const elements = result ? [] : elementsOf(draft).filter((element) => !NO_NEWS.has(element));
  const effects = [
    action === 'release' && 'its hold would end',
    action === 'undo' && `the ${undoes} that was asked for would be undone`,
    life.status !== NEW_LIFE.status && `its status would become ${life.status}`,
    life.progress !== NEW_LIFE.progress && `its Task would become ${life.progress}`,
    elements.length > 0 &&
      `${elements.join(', ')} would be ${action === 'change' ? 'changed' : 'set where empty'}`,
  ].filter(Boolean);
  const effect = effects.join('; ') || 'any number that it lacks would be added';
  const what = result
    ? 'has a result, which makes no order; if it exists'
    : 'can only update an order that exists';
  return `${describeDraft(draft)} ${what}: ${effect}`;
}
