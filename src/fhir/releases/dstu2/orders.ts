// DSTU2's orders, as their differences from R4's ServiceRequest.
import { isSame, type JsonObject } from '../../model/json.js';
import { LEDGER_EXTENSION } from '../../model/names.js';
import { PERSONS } from '../before-r4.js';
import { CORE } from '../code-systems.js';
import { asList, conceptOf, type Conversion } from '../engine/conversions.js';
import { ABSENT, crossVersionUrl, takeExtensions } from '../engine/cross-version.js';
import {
  DIAGNOSTIC_STATUSES,
  PROCEDURE_STATUSES,
  REFERRAL_STATUSES,
  statusFrom,
  statusOf,
} from './status.js';
import {
  append,
  codings,
  isEmpty,
  items,
  object,
  objects,
  set,
  take,
} from '../engine/loose-json.js';
import { targets } from '../engine/references.js';
import type { WriteContext } from '../release.js';
import { convert, reshape } from '../engine/reshape.js';
import type { Rule } from '../engine/rule.js';
import {
  alsoIn,
  lacks,
  lacksModifier,
  readsInto,
  rename,
  requires,
  single,
} from '../engine/rules.js';

const ITEM_STATUS = { url: crossVersionUrl('DiagnosticOrder.item.status', '1.0') };

/** What is ordered is in an `item`. The gateway writes one; `splitItems` deals with more. */
const ONE_ITEM: Rule = {
  write(order) {
    const item: JsonObject = {};
    set(item, 'code', take(order, 'code'));
    set(item, 'bodySite', take(order, 'bodySite'));
    // An item that has a status of its own must follow when the order's is changed.
    if (takeExtensions(order, ({ url }) => url === ITEM_STATUS.url).length > 0) {
      set(item, 'status', order.status);
    }
    if (!isEmpty(item)) order.item = [{ code: ABSENT, ...item }];
  },
  read(order) {
    const item = object(order.item);
    set(order, 'status', statusOf(order));
    set(order, 'code', isSame(item.code, ABSENT) ? undefined : item.code);
    set(order, 'bodySite', item.bodySite);
    const isNew = (specimen: unknown): boolean =>
      !items(order.specimen).some((known) => isSame(known, specimen));
    append(order, 'specimen', items(item.specimen).filter(isNew));
    if (item.status) append(order, 'extension', [{ ...ITEM_STATUS, valueCode: order.status }]);
  },
};

/** Other writers tell when an order was made by its first event. The gateway's tell of messages. */
const AUTHORED_BY_EVENT: Rule = {
  read(order) {
    if (order.authoredOn !== undefined) return;
    if (objects(order.extension).some(({ url }) => url === LEDGER_EXTENSION)) return;
    const events = [...objects(order.event), ...objects(object(order.item).event)];
    set(order, 'authoredOn', events.find(({ status }) => status === 'requested')?.dateTime);
  },
};

const PRIORITIES = new Set<unknown>(['routine', 'urgent', 'asap', 'stat']);

const PRIORITY_AS_CONCEPT: Conversion = {
  write: (code) => conceptOf(`${CORE}diagnostic-order-priority`, code),
  read: (concept) => codings(concept).find(({ code }) => PRIORITIES.has(code))?.code,
};

const IN_NO_ORDER = [
  lacksModifier('doNotPerform', [false]),
  lacks('instantiatesCanonical', 'instantiatesUri', 'basedOn', 'replaces', 'requisition'),
  lacks('orderDetail', 'quantity[x]', 'locationCode', 'locationReference', 'insurance'),
  lacks('patientInstruction', 'relevantHistory'),
];

export const DSTU2_ORDERS = {
  DiagnosticOrder: [
    ...statusFrom(DIAGNOSTIC_STATUSES),
    single('bodySite'),
    ONE_ITEM,
    targets('requester', 'Practitioner'),
    targets('supportingInfo', 'Observation', 'Condition', 'DocumentReference'),
    targets('reasonReference', 'Observation', 'Condition', 'DocumentReference'),
    alsoIn('reasonReference', 'supportingInfo'),
    rename({ requester: 'orderer', reasonCode: 'reason', supportingInfo: 'supportingInformation' }),
    AUTHORED_BY_EVENT,
    ...IN_NO_ORDER,
    lacks('category', 'occurrence[x]', 'asNeeded[x]', 'authoredOn', 'performerType', 'performer'),
    lacks('reasonReference'),
    // DSTU1's name.
    readsInto('note', 'clinicalNotes', (text) => ({ text })),
  ],
  ProcedureRequest: [
    ...statusFrom(PROCEDURE_STATUSES),
    requires('code'),
    targets('subject', 'Patient', 'Group'),
    targets('requester', ...PERSONS, 'Device'),
    targets('performer', ...PERSONS, 'Organization'),
    single('performer'),
    targets('reasonReference', 'Condition'),
    reshape({
      r4: ['reasonCode', 'reasonReference'],
      native: ['reasonCodeableConcept', 'reasonReference'],
      write: ({ reasonCode, reasonReference }) =>
        reasonCode
          ? { reasonCodeableConcept: items(reasonCode)[0] }
          : { reasonReference: items(reasonReference)[0] },
      read: (reason) => ({
        reasonCode: items(reason.reasonCodeableConcept),
        reasonReference: items(reason.reasonReference),
      }),
    }),
    rename({ requester: 'orderer', authoredOn: 'orderedOn', note: 'notes' }),
    rename({ occurrenceDateTime: 'scheduledDateTime', occurrencePeriod: 'scheduledPeriod' }),
    rename({ occurrenceTiming: 'scheduledTiming' }),
    ...IN_NO_ORDER,
    lacks('category', 'performerType', 'supportingInfo', 'specimen'),
  ],
  ReferralRequest: [
    ...statusFrom(REFERRAL_STATUSES, { 'on-hold': 'draft', unknown: 'draft' }),
    convert('code', asList(), 'serviceRequested'),
    convert('priority', PRIORITY_AS_CONCEPT),
    targets('requester', 'Practitioner', 'Organization', 'Patient'),
    targets('performer', 'Practitioner', 'Organization'),
    single('category', 'reasonCode'),
    rename({ subject: 'patient', category: 'type', authoredOn: 'date', reasonCode: 'reason' }),
    rename({ performer: 'recipient', performerType: 'specialty' }),
    rename({ occurrencePeriod: 'fulfillmentTime', supportingInfo: 'supportingInformation' }),
    readsInto('note', 'description', (text) => ({ text })),
    ...IN_NO_ORDER,
    lacks('occurrenceDateTime', 'occurrenceTiming', 'asNeeded[x]', 'reasonReference'),
    lacks('specimen', 'bodySite', 'note'),
  ],
};

export function dstu2OrderType(order: JsonObject | undefined, context: WriteContext): string {
  const isProcedure = codings(order?.category).some(({ code }) =>
    context.procedureCategories?.includes(code as string),
  );
  return isProcedure ? 'ProcedureRequest' : 'DiagnosticOrder';
}

/** A DiagnosticOrder with several items, as several orders of one requisition. */
export function splitItems(order: JsonObject): JsonObject[] {
  const all = objects(order.item);
  if (order.resourceType !== 'DiagnosticOrder' || all.length < 2) return [order];
  const identifiers = objects(order.identifier);
  const isPlacer = ({ type }: JsonObject): boolean => codings(type)[0]?.code === 'PLAC';
  const { system, value = order.id } = identifiers.find(isPlacer) ?? identifiers[0] ?? {};
  const url = crossVersionUrl('ServiceRequest.requisition');
  const shared = { ...order };
  if (value !== undefined && !objects(order.extension).some((known) => known.url === url)) {
    append(shared, 'extension', [{ url, valueIdentifier: { system, value } }]);
  }
  return all.map((item) => ({ ...shared, item: [item] }));
}
