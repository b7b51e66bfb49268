import type { CodeableConcept } from 'fhir/r4.js';
import { spell } from '../../model/identifiers.js';
import { startOf } from '../../model/occurrence.js';
import type { OrderDraft, SharedDraft } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import { digest } from '../../resources/keys.js';

// Stored orders are found again by these keys, so what goes into each must never change.

/** The key of the order that a draft creates. It leaves out the control id, as replays change it. */
export function orderKey(draft: OrderDraft, subject: SharedDraft | undefined): string {
  const { modifiers = [], steps = [] } = draft;
  const key = plainKey(draft, subject);
  if (modifiers.length === 0 && steps.length === 0) return key;
  return digest([key, modifiers.join('\t'), steps.join('\t')].join('\n'));
}

/** The key without the modifiers and imaging steps, which is what format 1 gave every order. */
export function plainKey(draft: OrderDraft, subject: SharedDraft | undefined): string {
  const { resource, specimen, event } = draft;
  // A child or a replacement can equal the order that it comes from in every other respect.
  const derived = event.code === 'CH' || event.code === 'RO' ? event.code : '';
  const facts = [
    numbersOf(resource.identifier).map(spell).join('\t'),
    subject?.identity[0] && spell(subject.identity[0]),
    codesOf(resource.code),
    startOf(resource),
    specimen?.ids[0] ?? specimen?.type,
    codesOf(resource.bodySite?.[0]),
    derived,
  ];
  return digest(facts.join('\n'));
}

// Every code counts, since two local tests can share one LOINC code.
function codesOf(concept: CodeableConcept | undefined): string | undefined {
  const codes: string[] = [];
  for (const { code } of concept?.coding ?? []) if (code !== undefined) codes.push(code);
  return codes.length > 0 ? codes.sort().join('\t') : concept?.text;
}

/** The key of the nth order that equals an earlier one in every respect. */
export function twinKey(key: string, nth: number): string {
  return digest(`${key}\n${nth}`);
}

/** The key of an order that somebody else created. */
export function adoptedKey(reference: string): string {
  return digest(reference);
}

/** Stands for one order of one message in a ledger. */
export function appliedKey(fingerprint: string, position: number): string {
  return digest(`${fingerprint}\n${position}`, 12);
}

/** Stands for the event that a draft passes on to its order's parent or child. */
export function derivedKey(applied: string): string {
  return appliedKey(applied, 0);
}

export function noteKey(text: string): string {
  return digest(text, 8);
}

/** A `fullUrl` for the Task (`role` 1) or the Provenance (`role` 2) of the order with this key. */
export function urlBeside(key: string, role: string): string {
  const hex = /^[0-9a-f]{32}$/.test(key) ? key : digest(key);
  const middle = `${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${role}${hex.slice(18, 20)}`;
  return `urn:uuid:${hex.slice(0, 8)}-${middle}-${hex.slice(20)}`;
}
