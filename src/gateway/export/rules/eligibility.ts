import type { ServiceRequest } from 'fhir/r4.js';
import { isJsonObject } from '../../../fhir/model/json.js';
import { follow, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { isOwnFeed } from '../../../mapping/to-v2/own-feed.js';
import { passesFilter } from './filter.js';
import { patientOf } from '../../../mapping/to-v2/subject.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';

/** Each reason for sending nothing, and whether somebody has to look into it. */
const IS_FAULT = {
  unchanged: false,
  filtered: false,
  'own-order': false,
  'never-exported': false,
  'not-its-order': false,
  'ordered-otherwise': false,
  waiting: false,
  draft: false,
  'not-an-order': false,
  'do-not-perform': false,
  modifier: true,
  'no-patient': true,
  'no-service': true,
  'patient-changed': true,
  'unknown-status': true,
} as const;

/** Why an order gives no message. */
export interface Reason {
  /** Safe to log. */
  code: keyof typeof IS_FAULT;
  /** May quote the order. */
  text: string;
  isFault: boolean;
}

export function reason(code: Reason['code'], text: string): Reason {
  return { code, text, isFault: IS_FAULT[code] };
}

const ORDER_INTENTS = ['order', 'original-order', 'reflex-order', 'filler-order', 'instance-order'];
const SENDABLE_STATUSES = ['active', 'on-hold', 'revoked', 'completed', 'entered-in-error'];

export const DO_NOT_PERFORM = reason(
  'do-not-perform',
  'doNotPerform is true: it forbids the service, and as a v2 order it would ask for it',
);

/** Why the resource is no order that a filler may act on, whatever it holds. */
export function whyNoOrder({ status, intent }: ServiceRequest): Reason | undefined {
  if (status === 'draft') return reason('draft', 'it is a draft; set its status to active');
  if (!ORDER_INTENTS.includes(intent)) {
    const found = intent ? `its intent is "${intent}"` : 'it has no intent';
    return reason('not-an-order', `${found}, and only an order authorises a filler to act`);
  }
  if (SENDABLE_STATUSES.includes(status)) return undefined;
  const found = status ? `its status is "${status}"` : 'it has no status';
  return reason('unknown-status', `${found}, so whether it is in force cannot be told`);
}

/** Why no true and complete message can be made of the order. */
export function whyNotSendable(graph: OrderGraph): Reason | undefined {
  return whyUnknownMeaning(graph) ?? whyNoPatient(graph) ?? whyNoService(graph.order);
}

/** Whether the order carries the label of test data. */
export function isTestOrder({ meta }: ServiceRequest): boolean {
  return [...(meta?.security ?? []), ...(meta?.tag ?? [])].some(({ code }) => code === 'HTEST');
}

/** Whether the order came in from the system that it would go to. */
export function cameFrom({ feeds }: OrderGraph, destination: DestinationMapping): boolean {
  if (!feeds?.origin) return false;
  const { feed, sender } = feeds.origin;
  if (isOwnFeed(feed, destination)) return true;
  const { receivingApplication, receivingFacility } = destination.header ?? {};
  const nameOf = (hd: string | undefined): string | undefined => hd?.split('^')[0];
  const [application, facility] = Array.isArray(sender) ? sender.map(String).map(nameOf) : [];
  if (!application || application !== nameOf(receivingApplication)) return false;
  return receivingFacility === undefined || facility === nameOf(receivingFacility);
}

/** Whether a filler made the order of its own accord, as an add-on or a reflex test. */
export function isAddedByFiller({ order, feeds }: OrderGraph): boolean {
  const { origin, child, placerFeed, fillerFeed } = feeds ?? {};
  if (child) return child === 'reflex';
  if (!origin) return order.intent === 'reflex-order';
  if (origin.standIn || placerFeed === origin.feed) return false;
  return fillerFeed === origin.feed || ['filler-order', 'reflex-order'].includes(order.intent);
}

/** Whether the destination has shown, by its own messages, that it performs the order. */
export function isPerformedBy(graph: OrderGraph, destination: DestinationMapping): boolean {
  const { origin, fillerFeed } = graph.feeds ?? {};
  if (fillerFeed !== undefined) return isOwnFeed(fillerFeed, destination);
  const isFillers = origin?.standIn === 'report' || isAddedByFiller(graph);
  return isFillers && isOwnFeed(origin?.feed, destination);
}

/** Whether the order came from the destination, which hears what others do to it as its filler. */
export function isOwnToPerform(graph: OrderGraph, destination: DestinationMapping): boolean {
  if (!isOwnFeed(graph.feeds?.origin?.feed, destination)) return false;
  if (isPerformedBy(graph, destination)) return true;
  return graph.feeds?.fillerFeed === undefined && passesFilter(graph, destination.filter);
}

function whyUnknownMeaning({ key, order, specimens, targets }: OrderGraph): Reason | undefined {
  const sent = [
    { key, resource: order },
    ...specimens.map((resource) => ({ key: 'its Specimen', resource })),
    ...[...targets.values()].filter(({ resource }) => resource.resourceType !== 'ServiceRequest'),
  ];
  for (const { key: name, resource } of sent) {
    if (!modifiers.has(resource)) modifiers.set(resource, findModifier(resource));
    const modifier = modifiers.get(resource);
    if (modifier === undefined) continue;
    const text = `${name} has ${modifier}, which may change its meaning in a way that v2 would lose`;
    return reason('modifier', text);
  }
  return undefined;
}

/** Many orders can share a resource, and a Specimen then lists them all. It is looked through once. */
const modifiers = new WeakMap<object, string | undefined>();

function findModifier(resource: object): string | undefined {
  const pending: unknown[] = [resource];
  for (const value of pending) {
    if (Array.isArray(value)) for (const item of value) pending.push(item);
    if (!isJsonObject(value)) continue;
    const { implicitRules, modifierExtension, contained, ...rest } = value;
    if (typeof implicitRules === 'string') return `the implicitRules ${implicitRules}`;
    const [extension] = [modifierExtension ?? []].flat() as unknown[];
    if (extension !== undefined) {
      const url = isJsonObject(extension) ? extension.url : undefined;
      return typeof url === 'string' ? `the modifier extension ${url}` : 'a modifier extension';
    }
    pending.push(Object.values(rest));
  }
  return undefined;
}

function whyNoPatient(graph: OrderGraph): Reason | undefined {
  const { subject } = graph.order;
  if (patientOf(graph) || follow(graph, subject, 'Location')) return undefined;
  const target = subject && graph.targets.get(subject);
  if (target?.resource.resourceType === 'Patient') {
    return reason('no-patient', `${target.key} has no identifier, and PID-3 needs one`);
  }
  if (target) return reason('no-patient', `its subject ${target.key} is not a Patient`);
  if (!subject?.reference) return reason('no-patient', 'its subject refers to no Patient');
  return reason(
    'no-patient',
    `its subject ${subject.reference} was not found; it must be given with the order, or be on ` +
      'the configured FHIR server',
  );
}

function whyNoService({ code }: ServiceRequest): Reason | undefined {
  // An extension marks a service that the order's own sender left out, and that is passed on.
  const isNamed = code?.text || code?.coding?.some((coding) => coding.code || coding.display);
  if (isNamed || code?.extension?.length) return undefined;
  return reason('no-service', 'it has no code, so OBR-4 would not say what is ordered');
}
