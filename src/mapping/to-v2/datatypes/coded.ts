import type { CodeableConcept, Coding, Quantity } from 'fhir/r4.js';
import { codingSystemOfUri, tableSystem } from '../../coding-systems.js';
import type { Writer } from '../writer.js';

export type Coded = (string | undefined)[];

/**
 * CE or CWE. A code from the destination's map of `field` comes first, and the order's own codes
 * follow as the alternates.
 */
export function coded(
  concept: CodeableConcept | undefined,
  field: string,
  w: Writer,
): Coded | undefined {
  const own = (concept?.coding ?? []).filter(({ code }) => code);
  const text = concept?.text ?? concept?.coding?.find(({ display }) => display)?.display;
  const mapped = translate(own, text, field, w);
  const codings = mapped ? [mapped, ...own] : own;
  if (codings.length === 0) return text ? ['', text] : undefined;

  const room = w.since('2.7') ? 3 : 2;
  if (own.length > room) w.notCarried(`more than ${room} codes in ${field}`);
  const [first, second, third] = codings;
  const components = [...triplet(first, w, text), ...triplet(second, w)];
  // CE, which has only these six, gave way to CWE in 2.6. Newer segments had CWE from the start.
  if (!w.since('2.6') && !/^(SPM|TQ1)/.test(field)) return components;
  const original = text === components[1] ? undefined : concept?.text;
  const alternate = w.since('2.7') ? triplet(third, w) : [];
  return [...components, first?.version, second?.version, original, ...alternate];
}

/** Each concept that has something to say. */
export function codedAll(
  concepts: readonly CodeableConcept[] | undefined,
  field: string,
  w: Writer,
): Coded[] {
  return (concepts ?? []).map((one) => coded(one, field, w)).filter((one) => one !== undefined);
}

/** The concept's code from an HL7 table, such as `0074`. */
export function tableCode(concept: CodeableConcept | undefined, table: string): string | undefined {
  return concept?.coding?.find(({ system }) => system === tableSystem(table))?.code;
}

/** The units of a quantity, as CE or CWE. */
export function units(quantity: Quantity | undefined, field: string, w: Writer): Coded | undefined {
  const { code, system, unit } = quantity ?? {};
  const coding = code ? { code, system, display: unit } : { code: unit };
  return coded({ coding: [coding] }, field, w);
}

/** NM, with the digits that were given. It has no exponent. */
export function nm(value: number | undefined): string | undefined {
  if (value === undefined) return undefined;
  const digits = String(value);
  if (!/e/i.test(digits)) return digits;
  if (!Number.isFinite(Number(value))) return undefined;
  return Number(value).toLocaleString('en-US', {
    useGrouping: false,
    maximumSignificantDigits: 21,
  });
}

/** CQ. */
export function cq(
  quantity: Quantity | undefined,
  field: string,
  w: Writer,
): [string, Coded | undefined] | undefined {
  const value = nm(quantity?.value);
  return value === undefined ? undefined : [value, units(quantity, `${field}.2`, w)];
}

function translate(
  codings: Coding[],
  text: string | undefined,
  field: string,
  w: Writer,
): Coding | undefined {
  const map = w.codeMap(field);
  if (!map) return undefined;
  const names = [
    ...codings.map(({ system, code }) => `${system ?? ''}|${code}`),
    ...codings.map(({ code }) => code),
    text,
  ];
  const target = names.map((name) => map.get(name ?? '')).find((found) => found !== undefined);
  const unmapped = codings[0]?.code ?? text;
  if (!target && unmapped && field === 'OBR-4') {
    w.warn(`the destination's map of OBR-4 lacks "${unmapped}", so it was sent as it is`);
  }
  return target;
}

function triplet(coding: Coding | undefined, w: Writer, text?: string): Coded {
  const { code, display = text, system } = coding ?? {};
  const name = system && codingSystemOfUri(system, w.destination.codeSystems);
  return [code, display, name ?? system?.replace(/^urn:oid:/, '')];
}
