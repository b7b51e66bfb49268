// The OBXs of one report, gathered into results by OBX-3 and OBX-4.
import type { Annotation, CodeableConcept, Reference } from 'fhir/r4.js';
import type { ReportDraft, ResultDraft } from '../../../fhir/model/result-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import { OBSERVATION_STATUS } from '../../tables/clinical.js';
import type { Context } from '../context.js';
import { continuesData } from '../datatypes/attachment.js';
import { each, list } from '../elements.js';
import type { SpecimenGroup } from '../groups.js';
import { isTextType, valueType } from '../observation-pieces.js';
import { mapNote } from '../segments/note.js';
import { interpretation } from '../segments/observation.js';
import type { ResultGroup } from './grouping.js';
import { obxToAttachments } from './obx-to-attachment.js';
import { obxToObservation, subId, type ResultSetting } from './obx-to-observation.js';

/** OBX-11: with no OBX-5, these speak of the value that was sent before. */
const STATUS_ONLY = new Set(['U', 'V', 'D', 'W']);
/** OBX-11: these say why there is no value, so an empty text is no blank line. */
const NO_VALUE = new Set([...STATUS_ONLY, 'I', 'X', 'N']);
const SUSCEPTIBILITIES = new Set(['S', 'I', 'R', 'SDD', 'NS', 'MS', 'VS']);

export interface ReportContent extends Pick<ReportDraft, 'results' | 'sections' | 'isNarrative'> {
  /** The notes of OBXs that became no Observation. */
  notes: Annotation[];
}

interface Row extends ResultGroup {
  /** OBX-3, and that with OBX-4. */
  code: string;
  key: string;
  /** OBX-2 and OBX-11. */
  type: string;
  status: string;
  /** OBX-5, if it is a line of text. */
  line?: string;
}

/** The key of a result, from its OBX-3 and OBX-4, or from the two parts of an OBR-26. */
export function resultKey(code: Value, sub: Value): string {
  return `${codeOf(code)}|${subId(sub)}`;
}

/** A CWE's code as it was sent, so that a new text or a new code map makes no second result. */
export function codeOf(cwe: Value): string {
  return cwe.token(1) || cwe.token(4) || cwe.whole(2);
}

export function obxToResults(
  context: Context,
  groups: ResultGroup[],
  setting: ResultSetting,
  specimenOf: (group: SpecimenGroup) => Reference | undefined,
): ReportContent {
  const rows = groups.map((group, index) => readRow(context, group, groups, index));
  const byKey = new Map<string, [Row, ...Row[]]>();
  for (const row of rows) if (!byKey.get(row.key)?.push(row)) byKey.set(row.key, [row]);

  const notes: Annotation[] = [];
  const results = [...byKey.values()].map((own) => {
    const { specimen } = own[0];
    const ofSpecimen = specimen ? { ...setting, specimen: specimenOf(specimen) } : setting;
    return toResult(context, own, ofSpecimen, notes);
  });
  linkSusceptibilities(results, byKey);
  const isNarrative = holdsNarrative(rows, results, setting);
  return { results, sections: sectionsOf(rows), isNarrative, notes };
}

function readRow(context: Context, group: ResultGroup, all: ResultGroup[], index: number): Row {
  const { obx } = group;
  const type = valueType(context, obx);
  const status = context.code(obx.field(11)).toUpperCase();
  const code = codeOf(obx.field(3));
  const row: Row = { ...group, code, key: resultKey(obx.field(3), obx.field(4)), type, status };
  if (!isTextType(type) || obx.rawField(6) !== '') return row;

  const text = obx
    .repetitions(5)
    .map((line) => line.formattedText)
    .join('\n');
  const neighbours = [all[index - 1]?.obx, all[index + 1]?.obx].filter(
    (other) => other && isTextType(valueType(context, other)),
  );
  // An ST is a value, unless its sender writes a text in them, one a line.
  const isLine =
    type !== 'ST' ||
    text.includes('\n') ||
    neighbours.some((other) => other && continues(obx, other));
  const isBlankLine = neighbours.length > 0 && !NO_VALUE.has(status);
  if (isLine && (text.trim() !== '' || isBlankLine)) row.line = text;
  return row;
}

function continues(obx: Segment, other: Segment): boolean {
  return obx.rawField(3) === other.rawField(3) && obx.rawField(4) === other.rawField(4);
}

function toResult(
  context: Context,
  rows: [Row, ...Row[]],
  setting: ResultSetting,
  notes: Annotation[],
): ResultDraft {
  // One line that is deleted or corrected among lines that are not leaves a result that is corrected.
  const live = rows.filter(({ status }) => status !== 'D');
  const [first = rows[0]] = live;
  const lead = live.find(({ status }) => status === 'C') ?? first;
  const result: ResultDraft = {
    key: first.key,
    status: OBSERVATION_STATUS.get(lead.status) ?? 'unknown',
    deleted: live.length === 0 || undefined,
    statusOnly: rows.every(isStatusOnly) || undefined,
    observations: [],
    attachments: [],
  };
  const lines = live.filter(({ line }) => line !== undefined);
  const firstLine = lines.find(({ line }) => line?.trim());
  const own = live.length > 0 ? live : rows;
  for (let at = 0; at < own.length; at++) {
    const row = own[at] as Row;
    if (live.length > 0 && row.line !== undefined && row !== firstLine) continue;
    const chunks = chunksAfter(own, at);
    const rest = chunks.map(({ obx }) => obx);
    const attachments = obxToAttachments(context, row.obx, row.type, rest);
    if (attachments) {
      at += chunks.length;
      result.attachments.push(...attachments);
      const segments = [row, ...chunks].flatMap((piece) => piece.notes);
      notes.push(...segments.flatMap((nte) => mapNote(context, nte) ?? []));
      continue;
    }
    const isText = row === firstLine && lines.length > 1;
    const group = isText ? { obx: row.obx, notes: lines.flatMap((line) => line.notes) } : row;
    const text = isText ? joined(lines).trim() : undefined;
    const draft = obxToObservation(context, group, setting, text);
    if (draft && isText) {
      Object.assign(draft.resource, {
        status: result.status,
        interpretation: flagsOf(context, lines),
      });
    }
    if (draft) result.observations.push(draft);
  }
  return result;
}

/** OBX-8 of a text's lines, each once. A critical flag may stand on any of them. */
function flagsOf(context: Context, lines: Row[]): CodeableConcept[] | undefined {
  const flags = lines.flatMap(({ obx }) => each(context, obx, 8, interpretation) ?? []);
  return list(...new Map(flags.map((flag) => [JSON.stringify(flag), flag])).values());
}

/** The OBXs that continue the file which the ED at this index starts. */
function chunksAfter(rows: Row[], index: number): Row[] {
  const first = rows[index];
  if (first?.type !== 'ED') return [];
  const continues = (row?: Row): boolean => row?.type === 'ED' && continuesData(first.obx, row.obx);
  let end = index + 1;
  while (continues(rows[end])) end++;
  return rows.slice(index + 1, end);
}

function isStatusOnly({ obx, status }: Row): boolean {
  return STATUS_ONLY.has(status) && obx.repetitions(5).every((value) => value.isEmpty);
}

function joined(rows: Row[]): string {
  return rows.map(({ line }) => line).join('\n');
}

function sectionsOf(rows: Row[]): ReportDraft['sections'] {
  const sections: ReportDraft['sections'] = [];
  for (const { key, code, line, status } of rows) {
    if (line === undefined || status === 'D' || status === 'W') continue;
    const last = sections.at(-1);
    if (last?.key === key) last.text += `\n${line}`;
    else sections.push({ key, code, text: line });
  }
  return sections;
}

/** A laboratory's one-line remarks beside its values would pass for the whole report. */
function holdsNarrative(rows: Row[], results: ResultDraft[], { category }: ResultSetting): boolean {
  const lines = rows.filter(({ line }) => line !== undefined);
  if (lines.length === 0) return false;
  const textKeys = new Set(lines.map(({ key }) => key));
  return (
    category !== 'laboratory' ||
    results.every(({ key, observations }) => textKeys.has(key) || observations.length === 0) ||
    lines.some(({ line, code }, index) => line?.includes('\n') || lines[index - 1]?.code === code)
  );
}

/** Some laboratories list each organism and its antibiotics in one OBR, under one sub-id. */
function linkSusceptibilities(results: ResultDraft[], rows: Map<string, [Row, ...Row[]]>): void {
  const [coded, named] = [new Map<string, string>(), new Map<string, string>()];
  for (const result of results) {
    const obx = rows.get(result.key)?.[0].obx;
    const observation = result.observations[0]?.resource;
    const isolate = obx && subId(obx.field(4));
    if (!isolate || !observation) continue;
    const flag = observation.interpretation?.[0]?.coding?.[0]?.code ?? '';
    const organisms = observation.valueCodeableConcept ? coded : observation.valueString && named;
    if (SUSCEPTIBILITIES.has(flag)) result.derivedFrom = coded.get(isolate) ?? named.get(isolate);
    else if (organisms && !organisms.has(isolate)) organisms.set(isolate, result.key);
  }
}
