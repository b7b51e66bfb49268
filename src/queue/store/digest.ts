import { hash } from 'node:crypto';
import type { Terms } from '../message.js';

// Digests give every key and term one short length, whatever text a sender put in it.

/** 66 bits. Two keys that collided would only wait for each other. */
const SHORT = 11;
/** 132 bits, where a collision would lose a message or mix up two patients. */
const LONG = 22;

export type TermKind = 'number' | 'patient' | 'controlId' | 'order';

function digest(text: string, length: number): string {
  return hash('sha256', text, 'base64url').slice(0, length);
}

export function longDigest(text: string): string {
  return digest(text, LONG);
}

export function keyDigests(keys: readonly string[]): string {
  let joined = '';
  for (const key of new Set(keys)) joined += digest(key, SHORT);
  return joined;
}

export function termDigest(kind: TermKind, value: string): string {
  return digest(`${kind} ${value.trim().toLowerCase()}`, SHORT);
}

export function termDigests(terms: Terms | undefined, controlId: string | undefined): string {
  let joined = controlId ? termDigest('controlId', controlId) : '';
  for (const number of new Set(terms?.numbers)) joined += termDigest('number', number);
  for (const patient of new Set(terms?.patients)) joined += termDigest('patient', patient);
  return joined;
}
