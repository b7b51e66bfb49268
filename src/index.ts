// The library. Whatever is exported here must keep working in every later release.
import { gatherFromResources } from './fhir/graph/from-resources.js';
import { getRelease } from './fhir/releases/index.js';
import type { ReleaseName } from './fhir/releases/release.js';
import { convertMessage } from './gateway/operator/convert.js';
import { PLAIN_FEED } from './gateway/channels/settings.js';
import { buildOutgoing, type Outgoing } from './gateway/export/build.js';
import { checkRelease, checkZone, destinationFor, resourcesIn } from './library-arguments.js';
import { explainExport } from './gateway/operator/explain-export.js';
import type { ElementUse } from './mapping/to-v2/audit/explain.js';
import { Hl7Error } from './v2/problem.js';
import { planOnRequest } from './gateway/export/rules/messages.js';

export { parseFhir, stringifyFhir } from './fhir/model/json.js';
export type { DestinationHooks, FeedHooks } from './gateway/channels/hooks.js';
export { Hl7Error };

export interface ToFhirOptions {
  /** `r4` unless given. */
  release?: ReleaseName;
  /** For times with no offset, such as `America/Chicago`. */
  timezone?: string;
}

export interface ToFhirResult {
  /** The transaction that an empty server would get. Write it with `stringifyFhir`. */
  bundle?: { resourceType: 'Bundle'; type: 'transaction'; entry: { resource: object }[] };
  /** What the message would do to resources that exist, such as an order that it cancels. */
  updates: string[];
  warnings: string[];
}

/** Converts one v2 message. It rejects with `Hl7Error` for one that is refused. */
export async function toFhir(
  message: string | Uint8Array,
  { release, timezone }: ToFhirOptions = {},
): Promise<ToFhirResult> {
  checkRelease(release);
  checkZone(timezone);
  const feed = timezone
    ? { ...PLAIN_FEED, mapping: { ...PLAIN_FEED.mapping, timezone } }
    : PLAIN_FEED;
  // The mark says that this is UTF-8, whatever MSH-18 says of the bytes that the text once was.
  const bytes = Buffer.from(
    typeof message === 'string' ? message.replace(/^\uFEFF?/, '\uFEFF') : message,
  );
  const { bundle, updates, warnings } = await convertMessage(bytes, feed, { release });
  return {
    bundle,
    updates,
    warnings: warnings.map(({ text }) => text),
  };
}

export interface ToV2Options {
  /** `ORM^O01` unless given. */
  message?: 'ORM^O01' | 'OML^O21' | 'OMG^O19' | 'OMI^O23';
  /** `2.5.1` unless given. */
  version?: string;
  /** Told from the resources unless given. */
  release?: ReleaseName;
  /** `standard` cuts text to the version's field lengths. */
  lengths?: 'any' | 'standard';
  /** Also gives `explained`. */
  explain?: boolean;
}

export interface ToV2Result {
  /** Each segment ends in CR. */
  messages: string[];
  /** The orders that give no message. */
  withheld: { order: string; reason: string }[];
  warnings: string[];
  /** With `explain`: for each order that gave a message, where each filled element went. */
  explained?: { order: string; elements: ElementUse[] }[];
}

/** Converts the orders in a Bundle, or among several resources, to v2. */
export async function toV2(
  resources: object | readonly object[],
  { release, message, version, lengths, explain }: ToV2Options = {},
): Promise<ToV2Result> {
  checkRelease(release);
  const given = resourcesIn(resources);
  const destination = await destinationFor({ message, version, lengths });
  const { graphs, unreadable } = gatherFromResources(given, release && getRelease(release));
  const plan = planOnRequest(graphs, destination);
  const withheld = [...unreadable, ...plan.withheld].map(({ key, text }) => ({
    order: key,
    reason: text,
  }));
  const built: Outgoing[] = [];
  const explained: ToV2Result['explained'] = [];
  for (const planned of plan.messages) {
    try {
      built.push(await buildOutgoing(planned, destination));
    } catch (error) {
      if (!(error instanceof Hl7Error)) throw error;
      for (const { key } of planned.orders) withheld.push({ order: key, reason: error.message });
      continue;
    }
    for (const { key, graph } of explain ? planned.orders : []) {
      explained.push({ order: key, elements: explainExport(graph, destination) });
    }
  }
  return {
    messages: built.map(({ text }) => text),
    withheld,
    ...(explain && { explained }),
    warnings:
      graphs.length + unreadable.length === 0
        ? [`The resources hold no order${release ? ` of ${release}` : ''}`]
        : built.flatMap(({ warnings }) => warnings.map(({ text }) => text)),
  };
}
