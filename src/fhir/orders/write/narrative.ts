import type { Narrative, ServiceRequest, Timing } from 'fhir/r4.js';
import { describeConcept } from '../../model/concepts.js';
import { identifierType } from '../../model/identifiers.js';
import { isTestData } from '../../resources/merge.js';

const MARKUP = /[&<>"]|[^\t\n\r\u0020-\ufffd]/g;
const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};
const IDENTIFIER_LABELS: Readonly<Record<string, string>> = {
  PLAC: 'Placer number',
  FILL: 'Filler number',
  ACSN: 'Accession number',
};

/** A summary of the order that is safe to read with nothing else. */
export function narrate(order: ServiceRequest): Narrative {
  const service = describeConcept(order.code) ?? 'Service not named';
  let div = `<p><b>${order.doNotPerform ? 'Do not perform: ' : ''}${escape(service)}</b></p>`;
  const add = (label: string | undefined, text: string | undefined): void => {
    if (label && text) div += `<p>${label}: ${escape(text)}</p>`;
  };

  add('Status', order.status);
  if (isTestData(order.meta)) add('Test data', 'not for care');
  add('Priority', order.priority);
  add('For', order.subject?.display);
  for (const identifier of order.identifier ?? []) {
    add(IDENTIFIER_LABELS[identifierType(identifier) ?? ''], identifier.value);
  }
  add('When', describeOccurrence(order));
  add('As needed', order.asNeededBoolean ? 'yes' : describeConcept(order.asNeededCodeableConcept));
  add('Quantity', order.quantityQuantity?.value?.toString());
  for (const site of order.bodySite ?? []) add('Body site', describeConcept(site));
  for (const detail of order.orderDetail ?? []) add('Detail', describeConcept(detail));
  for (const reason of order.reasonCode ?? []) add('Reason', describeConcept(reason));
  for (const reason of order.reasonReference ?? []) add('Reason', reason.display);
  add('Ordered by', order.requester?.display);
  add('Ordered on', order.authoredOn);
  add('Patient instruction', order.patientInstruction);
  for (const note of order.note ?? []) add('Note', note.text);
  return { status: 'generated', div: `<div xmlns="http://www.w3.org/1999/xhtml">${div}</div>` };
}

export function describeOccurrence(order: ServiceRequest): string | undefined {
  const { occurrenceDateTime, occurrencePeriod, occurrenceTiming } = order;
  if (occurrenceTiming) return describeTiming(occurrenceTiming);
  return occurrencePeriod ? describePeriod(occurrencePeriod) : occurrenceDateTime;
}

function describePeriod({ start, end }: { start?: string; end?: string }): string {
  return [start && `from ${start}`, end && `until ${end}`].filter(Boolean).join(' ');
}

function describeTiming({ code, event, repeat = {} }: Timing): string {
  const { frequency = 1, period, periodUnit = '(no unit)', count, boundsPeriod } = repeat;
  return [
    describeConcept(code) ?? (period && `${frequency} every ${String(period)} ${periodUnit}`),
    event?.join(', '),
    boundsPeriod && describePeriod(boundsPeriod),
    count && `${count} times`,
  ]
    .filter(Boolean)
    .join(', ');
}

// XML has no way to write most control characters, so they become spaces.
function escape(text: string): string {
  if (text.search(MARKUP) < 0) return text;
  return text.replace(MARKUP, (character) => ENTITIES[character] ?? ' ');
}
