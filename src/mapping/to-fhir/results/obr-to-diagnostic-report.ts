import { hash } from 'node:crypto';
import type { CodeableConcept, DiagnosticReport, Reference, Specimen } from 'fhir/r4.js';
import { REPORT_NOTE_EXTENSION } from '../../../fhir/model/names.js';
import type { OrderDraft, PartDraft } from '../../../fhir/model/order-message.js';
import { isOrderNumber } from '../../../fhir/model/order-numbers.js';
import type { ReportDraft } from '../../../fhir/model/result-message.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { tableSystem } from '../../coding-systems.js';
import { isInTable } from '../../tables/hl7-tables.js';
import { table } from '../../tables/table.js';
import type { Context } from '../context.js';
import { technician } from '../datatypes/practitioner.js';
import { dateTime, instant, period } from '../datatypes/time.js';
import { concat, each, list, one, unknownValue } from '../elements.js';
import { quote } from '../errors.js';
import type { Specimens } from '../order-parts.js';
import { mapNote } from '../segments/note.js';
import { categoryName } from '../segments/service.js';
import type { ReportGroup, ResultGroup } from './grouping.js';
import { obrToImagingStudy } from './obr-to-imaging-study.js';
import { isOrderInformation } from './obr-to-order.js';
import { codeOf, obxToResults, resultKey } from './obx-to-results.js';

/** OBR-25, table 0123. */
const REPORT_STATUS = table<DiagnosticReport['status']>({
  O: 'registered',
  I: 'registered',
  S: 'registered',
  N: 'registered',
  R: 'partial',
  A: 'partial',
  M: 'partial',
  P: 'preliminary',
  F: 'final',
  C: 'corrected',
  X: 'cancelled',
});

/** OBR-25: the answers to a query for which there is nothing to report. */
const NO_REPORT = table<string>({ Y: 'no order on record', Z: 'no record of this patient' });

/** By an order's category: the report's in table 0074, and that of its Observations. */
const CATEGORIES = table<{ report?: string; observation: string }>({
  laboratory: { report: 'LAB', observation: 'laboratory' },
  imaging: { report: 'RAD', observation: 'imaging' },
  diagnostic: { observation: 'procedure' },
  surgery: { observation: 'procedure' },
  therapy: { observation: 'therapy' },
});

const MEASURED_TYPES = new Set(['NM', 'SN', 'CE', 'CWE']);

/** What the reports of one message have in common. */
export interface ReportSetting {
  messageType: string;
  sentAt: string | undefined;
  specimens: Specimens;
}

/** Whether OBR-25 says that the OBR is no report. That is a warning. */
export function isNoReport(context: Context, { obr }: ReportGroup): boolean {
  const code = obr?.rawField(25) ? context.code(obr.field(25)).toUpperCase() : '';
  const meaning = NO_REPORT.get(code);
  if (!obr || !meaning) return false;
  const complaint = `${quote(code)} means "${meaning}", so this OBR is no report, and was left out`;
  context.warn(obr.field(25).position, ErrorCode.tableValue, complaint);
  return true;
}

/** An OBR with its OBXs. `order` is what was made of the same OBR for its order. */
export function obrToDiagnosticReport(
  context: Context,
  group: ReportGroup,
  order: OrderDraft,
  setting: ReportSetting,
): ReportDraft {
  const { obr } = group;
  const own = group.results.filter(({ obx }) => !isOrderInformation(context, obx));
  const study = obrToImagingStudy(context, group, order);
  const category = CATEGORIES.get(
    categoryName(context, group, setting.messageType) ??
      (study ? 'imaging' : guessCategory(own, setting.messageType)),
  );
  const specimens = order.parts.filter(({ resource }) => resource.resourceType === 'Specimen');
  const effective = obr && period(context, obr.field(7), obr.field(8));
  const start = effective?.start ?? collectedAt(specimens[0]);
  const isPeriod = effective?.end !== undefined && effective.end !== start;

  const only = specimens.length === 1 ? specimens[0] : undefined;
  const { notes, ...content } = obxToResults(
    context,
    own,
    { category: category?.observation, effective: start, specimen: referenceTo(only) },
    (specimen) => referenceTo(setting.specimens.get(specimen)?.draft),
  );
  const observations = content.results.flatMap((result) => result.observations);
  const resource: DiagnosticReport = {
    resourceType: 'DiagnosticReport',
    meta: order.resource.meta,
    extension: list(...group.notes.map((nte) => mapNote(context, nte)), ...notes)?.map(
      (valueAnnotation) => ({ url: REPORT_NOTE_EXTENSION, valueAnnotation }),
    ),
    identifier: list(...(order.resource.identifier ?? []).filter(isOrderNumber)),
    status:
      (obr && context.lookUp(obr.field(25), REPORT_STATUS, 'a status of table 0123')) ?? 'unknown',
    category: categories(context, obr, category?.report),
    code: order.resource.code ?? unknownValue(),
    subject: context.subject,
    encounter: context.encounter,
    effectiveDateTime: isPeriod
      ? undefined
      : (start ?? observations[0]?.resource.effectiveDateTime),
    effectivePeriod: isPeriod ? effective : undefined,
    issued: one(context, obr, 22, instant) ?? (own.length > 0 ? setting.sentAt : undefined),
    performer: concat(
      laboratories(
        context,
        observations.flatMap(({ resource }) => resource.performer ?? []),
      ),
      each(context, obr, 34, technician),
      each(context, obr, 35, technician),
    ),
    resultsInterpreter: concat(
      each(context, obr, 32, technician),
      each(context, obr, 33, technician),
    ),
  };
  const parent = obr && parentResult(obr, order);
  return {
    fullUrl: context.newUrl(),
    resource,
    position: order.position,
    key: `${obr ? codeOf(obr.field(4)) : ''}|${parent?.key ?? ''}`,
    reportedAt: one(context, obr, 22, dateTime),
    digest: digestOf(group),
    ...content,
    specimens,
    study,
    parent,
  };
}

/** Where nothing names a category, numbers and codes are a laboratory's, unless a monitor's. */
function guessCategory(results: ResultGroup[], messageType: string): string {
  const isMeasured = ({ obx }: ResultGroup): boolean =>
    MEASURED_TYPES.has(obx.peek(2)) && obx.peek(3, 3) !== 'MDC';
  return messageType === 'OUL' || results.some(isMeasured) ? 'laboratory' : '';
}

/** The broad category, and then OBR-24. */
function categories(
  context: Context,
  obr: Segment | undefined,
  broad: string | undefined,
): CodeableConcept[] | undefined {
  const section = obr?.rawField(24) ? context.code(obr.field(24)) : '';
  return list(broad, section === broad ? '' : section)?.map((code) =>
    isInTable('0074', code) ? { coding: [{ system: tableSystem('0074'), code }] } : { text: code },
  );
}

function collectedAt(specimen: PartDraft | undefined): string | undefined {
  const collection = (specimen?.resource as Specimen | undefined)?.collection;
  return collection?.collectedDateTime ?? collection?.collectedPeriod?.start;
}

function referenceTo(draft: PartDraft | undefined): Reference | undefined {
  return draft && { reference: draft.fullUrl };
}

/** The organizations among the results' performers, each once. */
function laboratories(context: Context, performers: Reference[]): Reference[] | undefined {
  if (performers.length === 0) return undefined;
  const byUrl = new Map(performers.map((performer) => [performer.reference, performer]));
  return list(
    ...context.shared.map(({ fullUrl, resource }) =>
      resource.resourceType === 'Organization' ? byUrl.get(fullUrl) : undefined,
    ),
  );
}

/** OBR-26. */
function parentResult(obr: Segment, order: OrderDraft): ReportDraft['parent'] {
  const field = obr.field(26);
  if (codeOf(field.component(1)) === '') return undefined;
  return { key: resultKey(field.component(1), field.component(2)), numbers: [], ...order.parent };
}

function digestOf({ obr, notes, results, specimens }: ReportGroup): string {
  const segments = [
    obr,
    ...notes,
    ...specimens.map(({ spm }) => spm),
    ...results.flatMap((result) => [result.obx, ...result.notes]),
  ];
  // Set ids are left out: they change when a report is sent again with or without its siblings.
  const lines = segments.map((segment) => segment?.toString().replace(/^(.{4})\d+/, '$1'));
  return hash('sha256', lines.join('\r')).slice(0, 12);
}
