import type { DiagnosticReport, Extension } from 'fhir/r4.js';
import { parseVersioned } from '../model/json.js';
import { LEDGER_EXTENSION } from '../model/names.js';
import { LedgerError } from '../orders/index.js';

const FORMAT_VERSION = 1;

/** A report that outlives this many versions forgets the oldest. */
const MAX_APPLIED = 200;

/**
 * A report's past, as far as its next version depends on it. It is kept on the report, so that it
 * is written in the same transaction and outlives Redis.
 */
export interface ReportLedger {
  /** The report's own key, from which those of its Observations are made. */
  key: string;
  /** Counts from 1 among the reports that share a number and a service. */
  nth: number;
  /** The digest of each version and of each message that was applied, oldest first. */
  applied: string[];
  /** The version that the report now stands at. */
  current: Version;
  /** A digest of what a reader sees. It tells whether a second final version changed anything. */
  content: string;
  /** The narrative's parts in order: a result's id, that of its OBX-3, and its number of lines. */
  sections?: SectionEntry[];
  parent?: ParentNames;
}

/** The placer number in a child's OBR-29, and the code in its OBR-50. */
export interface ParentNames {
  placer?: string;
  service?: string;
}

export type SectionEntry = [id: string, code: string, lines: number];

export interface Version {
  digest: string;
  /** As OBR-25 gave it. */
  status: DiagnosticReport['status'];
  /** OBR-22 and MSH-7. */
  reportedAt?: string;
  sentAt?: string;
  sequence: number;
}

export function readReportLedger(report: DiagnosticReport): ReportLedger | undefined {
  const state = report.extension?.find(isLedger)?.extension?.[0]?.valueString;
  if (!state) return undefined;
  const { version, ...ledger } = parseVersioned<ReportLedger>(state);
  if (version !== FORMAT_VERSION || !ledger.key || !ledger.applied || !ledger.current) {
    throw new LedgerError(
      `DiagnosticReport/${report.id} has a ledger that is damaged, or of another format than ` +
        `version ${FORMAT_VERSION}; upgrade ordergate, or remove its ${LEDGER_EXTENSION} extension`,
    );
  }
  return ledger as ReportLedger;
}

/** The report's extensions, with this ledger in place of any earlier one. */
export function withReportLedger(
  extensions: Extension[] | undefined,
  { key, nth, current, content, sections, parent, applied }: ReportLedger,
): Extension[] {
  const valueString = JSON.stringify({
    version: FORMAT_VERSION,
    key,
    nth,
    current,
    content,
    sections,
    parent,
    applied: applied.slice(-MAX_APPLIED),
  } satisfies Record<keyof ReportLedger | 'version', unknown>);
  const ledger = { url: LEDGER_EXTENSION, extension: [{ url: 'state', valueString }] };
  return [ledger, ...(extensions?.filter((extension) => !isLedger(extension)) ?? [])];
}

function isLedger({ url }: Extension): boolean {
  return url === LEDGER_EXTENSION;
}
