import type { Identifier } from 'fhir/r4.js';
import { identifierType, isBare, spell } from '../../../fhir/model/identifiers.js';
import type { Component } from '../../../v2/write.js';
import { authorityOfSystem, configuredName, systemOfAuthority } from '../../authorities.js';
import { NPI_SYSTEM, SSN_SYSTEM } from '../../authorities.js';
import { isOwnFeed, spokeLast } from '../own-feed.js';
import { hasType, isInternal, isUsable } from '../numbers.js';
import type { Writer } from '../writer.js';

type Hd = (string | undefined)[];

/** The length of HD.1. */
const MAX_NAMESPACE = 20;

/** The identifiers that mean something to another system, each once. */
export function sendable(identifiers: readonly (Identifier | undefined)[] = []): Identifier[] {
  const seen = new Set<string>();
  const isFirst = (one: Identifier): boolean =>
    seen.size < seen.add(`${typeOf(one)} ${spell(one)}`).size;
  return identifiers
    .filter((identifier) => identifier !== undefined)
    .filter((identifier) => isUsable(identifier) && !isInternal(identifier))
    .filter(isFirst);
}

/** The code of table 0203. A site's own code is kept as the type's text. */
export function typeOf(identifier: Identifier): string | undefined {
  if (identifier.system === NPI_SYSTEM) return 'NPI';
  return identifierType(identifier) ?? /^[A-Z\d]{1,5}$/.exec(identifier.type?.text ?? '')?.[0];
}

export function isSocialSecurityNumber(identifier: Identifier): boolean {
  const { system = '' } = identifier;
  return (
    /^(?:SS|SSN|SB)$/.test(typeOf(identifier) ?? '') ||
    [SSN_SYSTEM, 'urn:oid:2.16.840.1.113883.4.1'].includes(system) ||
    /^urn:ordergate:authority:.*:SSN?$/.test(system)
  );
}

/** Whether the destination's config names the identifier's authority, or it is that facility's. */
export function isKnownTo({ system = '' }: Identifier, { destination }: Writer): boolean {
  if (configuredName(destination.identifierSystems, system) !== undefined) return true;
  const facility = destination.header?.receivingFacility?.split('^')[0];
  return Boolean(facility) && authorityOfSystem(system).namespace === facility;
}

/** HD: the assigning authority, written so that mapping it to FHIR gives the same system again. */
export function hd(
  identifier: Identifier,
  w: Writer,
  isOwn = spokeLast(w.graph, w.destination),
): Hd {
  const { system, assigner } = identifier;
  if (!system) return [assigner?.display];
  const configured = w.destination.identifierSystems;
  const authority = authorityOfSystem(system, configured);
  const { namespace, universalId, universalIdType } = authority;
  if (configuredName(configured, system) !== undefined) {
    return [namespace, universalId, universalIdType];
  }
  if (isBare(identifier) && staysBare(identifier, namespace, isOwn, w)) return [];
  // A filler number that came bare belongs to one application of one facility. No name says that.
  if (
    isBare(identifier) &&
    systemOfAuthority(authority) !== system &&
    hasType(identifier, 'FILL')
  ) {
    return [namespace, system, 'URI'];
  }
  const named = { ...authority, namespace: asNamespace(assigner?.display) ?? namespace };
  const isSameSystem = systemOfAuthority(named) === system;
  return [isSameSystem ? named.namespace : namespace, universalId, universalIdType];
}

/** EI. `isOwn` says whether the destination gave this filler number, where that is known. */
export function ei(identifier: Identifier | undefined, w: Writer, isOwn?: boolean): Hd | undefined {
  return identifier && [identifier.value, ...hd(identifier, w, isOwn)];
}

/** CX. From 2.7 on it must have a type, which `defaultType` then gives. */
export function cx(identifier: Identifier, w: Writer, defaultType: string): Component[] {
  const type = typeOf(identifier) ?? (w.since('2.7') || w.isLoi ? defaultType : undefined);
  return [identifier.value, '', '', hd(identifier, w), type];
}

/** A bare value is read as its sender's, and a filler knows its own numbers by their value. */
function staysBare(
  identifier: Identifier,
  owner: string | undefined,
  isOwn: boolean,
  w: Writer,
): boolean {
  const { sendingFacility, receivingApplication } = w.destination.header ?? {};
  // A placer gets its own numbers back as it wrote them.
  const isOrigin =
    w.destination.role === 'placer' && isOwnFeed(w.graph.feeds?.origin?.feed, w.destination);
  if (isOrigin && hasType(identifier, 'PLAC')) return true;
  if (!hasType(identifier, 'FILL')) return owner === sendingFacility?.split('^')[0];
  return isOwn || owner === receivingApplication?.split('^')[0];
}

/** Other writers put an organisation's full name where mapping keeps the namespace. */
function asNamespace(display: string | undefined): string | undefined {
  return display && (display.length <= MAX_NAMESPACE || !display.includes(' '))
    ? display
    : undefined;
}
