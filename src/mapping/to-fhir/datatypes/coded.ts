import type { CodeableConcept, Coding } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import {
  localCodingSystem,
  tableSystem,
  TERMINOLOGY,
  UCUM,
  uriOfCodingSystem,
} from '../../coding-systems.js';
import { DICOM, isDicomCode } from '../../tables/dicom.js';
import { isInTable, isNullFlavor } from '../../tables/hl7-tables.js';
import type { Table } from '../../tables/table.js';
import { isUcum } from '../../tables/ucum.js';
import type { Context } from '../context.js';
import { list } from '../elements.js';
import { quote } from '../errors.js';

const TABLE = tableSystem('');
const NULL_FLAVOR = `${TERMINOLOGY}v3-NullFlavor`;
const ODD_SPACE = /[^\S ]|\s\s|\x85/;

/** The components of a CWE's three codings: code, then version, then the coding system's OID. */
const TRIPLETS = [
  [1, 7, 14],
  [4, 8, 17],
  [10, 13, 20],
] as const;

/**
 * CE, CWE, CNE, CF, IS or ID, with every coding. What the feed's code map makes of it comes first.
 * `implied` is the coding system of a code that names none, such as `HL70487`.
 */
export function concept(context: Context, cwe: Value, implied = ''): CodeableConcept | undefined {
  if (cwe.raw === '') return undefined;
  const components = cwe.partCount;
  if (components === 1 && isOneLevelDown(context, cwe))
    return concept(context, cwe.component(1), implied);
  let codings: Coding[] | undefined;
  let name = '';
  for (const [at, versionAt, oidAt] of TRIPLETS) {
    if (at > components) break;
    const code = cwe.token(at);
    const display = cwe.whole(at + 1);
    name ||= display;
    if (code === '') continue;
    const named = cwe.part(at + 2) || (oidAt > components ? '' : cwe.part(oidAt));
    const item = coding(context, cwe, code, named, at === 1 ? implied : '');
    // With a version, a validator looks for that very edition of an HL7 table, and finds none.
    if (versionAt <= components && item.system && !item.system.startsWith(TERMINOLOGY)) {
      item.version = cwe.part(versionAt) || undefined;
    }
    if (display) item.display = display;
    if (codings) codings.push(item);
    else codings = [item];
  }
  const text = (components >= 9 && cwe.whole(9)) || name || undefined;
  const mapped = siteCoding(context, cwe);
  if (mapped) {
    const isOther = ({ system, code }: Coding): boolean =>
      system !== mapped.system || code !== mapped.code;
    codings = [mapped, ...(codings ?? []).filter(isOther)];
  }
  return codings || text ? { coding: codings, text } : undefined;
}

/** A reader of a field whose codes come from an HL7 table unless they say otherwise. */
export function fromTable(
  table: string,
): (context: Context, cwe: Value) => CodeableConcept | undefined {
  const name = `HL7${table}`;
  return (context, cwe) => concept(context, cwe, name);
}

/** As `concept`, led by the FHIR code that a table gives for the sender's. */
export function translated(
  context: Context,
  cwe: Value,
  implied: string,
  table: Table<string>,
  system: string,
): CodeableConcept | undefined {
  const sent = concept(context, cwe, implied);
  const code = table.get(context.code(cwe));
  if (sent && code) sent.coding = [{ system, code }, ...(sent.coding ?? [])];
  return sent;
}

/** One code of one of HL7's FHIR code systems, such as `v3-ActCode`. */
export function hl7Concept(system: string, code: string): CodeableConcept {
  return { coding: [{ system: TERMINOLOGY + system, code }] };
}

/** A concept's name, for a `display`. */
export function nameOf(sent: CodeableConcept | undefined): string | undefined {
  return sent?.text ?? sent?.coding?.[0]?.code;
}

/** What tells a concept from others: its code, else its text. */
export function keyOf(sent: CodeableConcept | undefined): string {
  return sent?.coding?.[0]?.code ?? sent?.text ?? '';
}

/** As `keyOf`, where a site may give one code, such as `0` or `OTHER`, to all that it has none for. */
export function namedKeyOf(sent: CodeableConcept): string {
  return `${sent.coding?.[0]?.code ?? ''}|${sent.text?.toUpperCase() ?? ''}`;
}

/** Whether the concept's code is from a published coding system, and so means one thing. */
export function isStandard({ coding }: CodeableConcept): boolean {
  const system = coding?.[0]?.system;
  return system !== undefined && !system.startsWith(localCodingSystem(''));
}

/** A field that senders fill with either a code or free text. */
export function conceptOrText(context: Context, value: Value): CodeableConcept | undefined {
  if (value.partCount > 1 || context.codeMap(value)) return concept(context, value);
  const text = value.fullText.trim();
  return text ? { text } : undefined;
}

/** Whether a field is written as the component that it elsewhere is: `BLD&Blood&HL70070`. */
function isOneLevelDown({ message }: Context, cwe: Value): boolean {
  return cwe.raw.includes(message.delimiters.subcomponent) && cwe.component(1).partCount > 2;
}

function coding(context: Context, at: Value, sent: string, named: string, implied: string): Coding {
  const code = validCode(context, at, sent);
  const name = named || implied;
  if (name === '') return { code };
  const system = uriOfCodingSystem(name, context.feed.codeSystems);
  if (belongsTo(system, code)) return { system, code };
  // Most tables are a site's to extend, but FHIR's code systems for them are closed.
  return named ? { system: localCodingSystem(named), code } : { code };
}

function belongsTo(system: string, code: string): boolean {
  if (system.startsWith(TABLE)) return isInTable(system.slice(TABLE.length), code);
  if (system === NULL_FLAVOR) return isNullFlavor(code);
  if (system === DICOM) return isDicomCode(code);
  return system !== UCUM || isUcum(code);
}

function validCode(context: Context, at: Value, code: string): string {
  if (!ODD_SPACE.test(code)) return code;
  const complaint = `code ${quote(code)} has white space that FHIR forbids; each run became a space`;
  context.warn(at.position, ErrorCode.dataType, complaint);
  return code.replace(/[\s\x85]+/g, ' ').trim() || '\uFFFD';
}

function siteCoding(context: Context, cwe: Value): Coding | undefined {
  const map = context.codeMap(cwe);
  const target = map && list(...[1, 4, 2].map((at) => map.get(cwe.token(at))))?.[0];
  if (!target) return undefined;
  const { code, system, display } = target;
  return { system: system && uriOfCodingSystem(system, context.feed.codeSystems), code, display };
}
