// The library. Whatever is exported here must keep working in every later release.
import { gatherFromResources } from './fhir/graph/from-resources.js';
import { getRelease } from './fhir/releases/index.js';
import type { ReleaseName } from './fhir/releases/release.js';
import { convertMessage, describeUpdate } from './gateway/operator/convert.js';
import { PLAIN_FEED } from './gateway/channels/settings.js';
import { buildOutgoing } from './gateway/export/build.js';
import { checkRelease, checkZone, destinationFor, resourcesIn } from './library-arguments.js';
import { planOnRequest } from './gateway/export/rules/messages.js';

export { parseFhir, stringifyFhir } from './fhir/model/json.js';
export type { DestinationHooks, FeedHooks } from './gateway/channels/hooks.js';
export { Hl7Error } from './v2/problem.js';

export interface ToFhirOptions {
  /** `r4` unless given. */
  release?: ReleaseName;
  /** For times with no offset, such as `America/Chicago`. */
  timezone?: string;
}

export interface ToFhirResult {
  /** The transaction that an empty server would get. Write it with `stringifyFhir`. */
  bundle?: { resourceType: 'Bundle'; type: 'transaction'; entry: { resource: object }[] };
  /** What the message would do to each order that it can only update. */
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
    updates: updates.map(describeUpdate),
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
}

export interface ToV2Result {
  /** Each segment ends in CR. */
  messages: string[];
  /** The orders that give no message. */
  withheld: { order: string; reason: string }[];
  warnings: string[];
}

/** Converts the orders in a Bundle, or among several resources, to v2. */
export async function toV2(
  resources: object | readonly object[],
  { release, message, version }: ToV2Options = {},
): Promise<ToV2Result> {
  checkRelease(release);
  const given = resourcesIn(resources);
  const destination = await destinationFor(message, version);
  const { graphs, unreadable } = gatherFromResources(given, release && getRelease(release));
  const plan = planOnRequest(graphs, destination);
  const built = await Promise.all(plan.messages.map((one) => buildOutgoing(one, destination)));
  return {
    messages: built.map(({ text }) => text),
    withheld: [...unreadable, ...plan.withheld].map(({ key, text }) => ({
      order: key,
      reason: text,
    })),
    warnings:
      graphs.length + unreadable.length === 0
        ? [`The resources hold no order${release ? ` of ${release}` : ''}`]
        : built.flatMap(({ warnings }) => warnings.map(({ text }) => text)),
  };
}
