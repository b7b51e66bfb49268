import { hash } from 'node:crypto';
import type { CodeableConcept, Identifier } from 'fhir/r4.js';
import { BARE_EXTENSION, IDENTIFIER_TYPE_SYSTEM } from '../../../fhir/model/names.js';
import type { Value } from '../../../v2/message.js';
import { encodeName, systemOfAuthority, type Authority } from '../../authorities.js';
import { isInTable } from '../../tables/hl7-tables.js';
import type { Context } from '../context.js';
import { readAuthority } from '../sender.js';
import { period } from './time.js';

const MAX_DERIVED_LENGTH = 120;

/** An identifier under its authority; with none, under its sender. */
export function identifier(
  context: Context,
  value: string,
  authority: Authority | undefined,
  typeCode: string,
): Identifier {
  const type = identifierType(typeCode);
  const system = authority && systemOfAuthority(authority, context.feed.identifierSystems);
  if (system) {
    const assigner = authority.namespace ? { display: authority.namespace } : undefined;
    return { type, system, value, assigner };
  }
  const { sender } = context;
  return {
    extension: [{ url: BARE_EXTENSION, valueBoolean: true }],
    type,
    system: typeCode === 'FILL' ? sender.fillerSystem : sender.system,
    value,
  };
}

export function identifierType(code: string): CodeableConcept | undefined {
  if (code === '') return undefined;
  if (!isInTable('0203', code)) return { text: code };
  return { coding: [{ system: IDENTIFIER_TYPE_SYSTEM, code }] };
}

/** EI: the identifier, then its authority in components 2 to 4. */
export function entityIdentifier(context: Context, ei: Value, type = ''): Identifier | undefined {
  const value = ei.token(1);
  return value ? identifier(context, value, readAuthority(ei, 2), type) : undefined;
}

/** EIP: a placer's and a filler's identifier. */
export function identifierPair(context: Context, eip: Value): Identifier[] | undefined {
  const placer = entityIdentifier(context, eip.component(1), 'PLAC');
  const filler = entityIdentifier(context, eip.component(2), 'FILL');
  if (placer && filler) return [placer, filler];
  const only = placer ?? filler;
  return only && [only];
}

/** CX. The assigning facility, CX.6, stands in for a missing authority. */
export function extendedIdentifier(
  context: Context,
  cx: Value,
  defaultType = '',
): Identifier | undefined {
  const value = cx.token(1);
  if (value === '') return undefined;
  let authority = cx.component(4);
  if (authority.isEmpty) authority = cx.component(6);
  const type = context.code(cx.component(5)) || defaultType;
  const result = identifier(context, value, readAuthority(authority), type);
  const validity = period(context, cx.component(7), cx.component(8));
  if (validity) result.period = validity;
  return result;
}

/**
 * Gives an identifier a number space of its own within a derived system, so that a search for
 * record number 1001 does not find account 1001.
 */
export function setApart(id: Identifier, space: string): Identifier {
  if (id.system?.startsWith('urn:ordergate:')) id.system += `:${encodeName(space)}`;
  return id;
}

/** The identifier of something that v2 gives none, made of what tells it from its like. */
export function derivedIdentifier(
  kind: 'location' | 'organization' | 'role' | 'visit' | 'message',
  ...facts: (string | undefined)[]
): Identifier {
  const text = facts.join('/').replaceAll('urn:ordergate:', '');
  const value = text.length > MAX_DERIVED_LENGTH ? hash('sha256', text).slice(0, 32) : text;
  return { system: `urn:ordergate:${kind}`, value };
}
