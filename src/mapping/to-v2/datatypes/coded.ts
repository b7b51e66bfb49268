import type { CodeableConcept, Coding, Quantity } from 'fhir/r4.js';
import { configuredName } from '../../authorities.js';
import { codingSystemOfUri, localCodingSystem, tableSystem } from '../../coding-systems.js';
import type { Writer } from '../writer.js';

export type Coded = (string | undefined)[];

/** What the clinician's own words are called in a note, for the fields whose meaning they can change. */
const OWN_WORDS: Readonly<Record<string, string>> = {
  'ORC-16': 'Reason for this message',
  'OBR-4': 'Service',
  'OBR-12': 'Danger',
  'OBR-15.1': 'Specimen',
  'OBR-15.2': 'Additive',
  'OBR-15.4': 'Body site',
  'OBR-15.5': 'Side',
  'OBR-31': 'Reason',
  'OBR-45': 'Detail',
  'OBR-46': 'Detail',
  'DG1-3': 'Diagnosis',
  'AL1-3': 'Allergy',
  'PV2-3': 'Reason for the visit',
  'OBX-3': 'Question',
  'OBX-5': 'Answer',
  'OBX-17': 'Method',
  'OBX-20': 'Body site',
};

/** The longest code of version 2.5. A longer one with no system is some server's own id. */
const MAX_CODE_LENGTH = 20;

/**
 * CE or CWE. A code from the destination's map of `field` comes first, and the order's own codes
 * follow as the alternates. A text that no display repeats goes in CWE.9, or else in a note.
 */
export function coded(
  concept: CodeableConcept | undefined,
  field: string,
  w: Writer,
): Coded | undefined {
  const own = (concept?.coding ?? []).filter(({ code }) => code);
  const text = concept?.text ?? concept?.coding?.find(({ display }) => display)?.display;
  const mapped = translate(own, text, field, w);
  if (!mapped && own.length === 0) return text ? ['', text] : undefined;

  const room = (w.since('2.7') ? 3 : 2) - (mapped ? 1 : 0);
  const kept = knowable(own, room, field, w);
  const [first, second, third] = mapped ? [mapped, ...kept] : kept;
  const components = [...triplet(first, w, text), ...triplet(second, w)];
  // CE, which has only these six, gave way to CWE in 2.6. Newer segments had CWE from the start.
  if (w.since('2.6') || w.isLoi || /^(SPM|TQ1)/.test(field)) {
    const original = text === components[1] ? undefined : concept?.text;
    const alternate = w.since('2.7') ? triplet(third, w) : [];
    return [...components, first?.version, second?.version, original, ...alternate];
  }
  const isSaid = [components[1], components[4]].some((display) => isSameWords(display, text));
  if (concept?.text && !isSaid && Object.hasOwn(OWN_WORDS, field)) {
    w.remark(`${OWN_WORDS[field]} (${components[1]}): ${concept.text}`);
  }
  return components;
}

/** As many codings as there is room for. Where some must go, those that the receiver can know stay. */
function knowable(codings: Coding[], room: number, field: string, w: Writer): Coding[] {
  const isServersId = ({ system, code = '' }: Coding): boolean =>
    !system && code.length > MAX_CODE_LENGTH;
  const rank = (coding: Coding): number => {
    const { system } = coding;
    if (isServersId(coding)) return 4;
    if (codings.length <= room) return 0;
    if (!system) return 3;
    if (configuredName(w.destination.codeSystems, system) !== undefined) return 0;
    return codingSystemOfUri(system) === undefined ? 2 : 1;
  };
  const ranked = codings.toSorted((a, b) => rank(a) - rank(b));
  const dropped = ranked.slice(room).map(({ code }) => `"${code}"`);
  if (dropped.length > 0) {
    w.warn(`${field} has no room for every coding, so the code ${dropped.join(', ')} was left out`);
  }
  return ranked.slice(0, room);
}

function isSameWords(a: string | undefined, b: string | undefined): boolean {
  return a?.trim().toLowerCase() === b?.trim().toLowerCase();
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

/** For a field that holds a bare code: the table's, else a site's own. */
export function bareCode(concept: CodeableConcept | undefined, table: string): string | undefined {
  const isSites = ({ system }: Coding): boolean =>
    !system || system.startsWith(localCodingSystem(''));
  return tableCode(concept, table) ?? concept?.coding?.find(isSites)?.code;
}

/** A code of an HL7 table, in a field that is a CE from this version on. */
export function fromTable(
  code: string | undefined,
  table: string,
  isCoded: boolean,
): Coded | undefined {
  if (!code) return undefined;
  return isCoded ? [code, '', `HL7${table}`] : [code];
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
  // LOI requires a coding system beside each code.
  const local = code && w.isLoi ? 'L' : undefined;
  return [code, display, name ?? system?.replace(/^urn:oid:/, '') ?? local];
}
