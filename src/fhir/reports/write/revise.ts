// What one OBR makes of its report: the report's own elements, its results and its ledger.
import type { DiagnosticReport } from 'fhir/r4.js';
import { describeConcept } from '../../model/concepts.js';
import { identifierType } from '../../model/identifiers.js';
import { REPORT_NOTE_EXTENSION } from '../../model/names.js';
import type { ResultDraft } from '../../model/result-message.js';
import type { Warn } from '../../resources/errors.js';
import { digest } from '../../resources/keys.js';
import { mergeDraft } from '../../resources/merge.js';
import { resultId } from '../keys.js';
import { withReportLedger, type ReportLedger } from '../ledger.js';
import { differsIn, parentNames, type ReportMatch } from '../match.js';
import { readingOf, type Observations } from './observations.js';
import { PresentedForm } from './presented-form.js';
import { compareTimes, isFinal, isVoid, mayOutrank, nextStatus, statusOf } from '../versions.js';
import type { Arrival, Standing } from '../versions.js';

export interface ReviseInput extends ReportMatch {
  standing: Standing;
  arrival: Arrival;
  /** What the report holds now. They are changed in place. */
  observations: Observations;
  /** The feed's `changes` is `snapshot`. */
  isSnapshot?: boolean;
  warn: Warn;
}

/** The report as it is to be, but for its links to orders, specimens and results. */
export function reviseReport(input: ReviseInput): DiagnosticReport {
  const { draft, stored, standing, arrival, observations } = input;
  if (stored && (standing === 'duplicate' || standing === 'superseded')) return stored.resource;

  const form = new PresentedForm(stored?.resource.presentedForm, stored?.ledger.sections);
  const held = form.ids();
  const accepted = draft.results.filter((result) => accepts(result, held, input));
  if (stored && standing === 'late') {
    warnOfLateVersion(input, stored.ledger);
    // OBR-22 shows it to be late whenever it comes again, so the ledger need not list it.
    const isDated = compareTimes(draft.reportedAt, stored.ledger.current.reportedAt) === -1;
    if (accepted.length === 0 && isDated) return stored.resource;
  }
  if (standing === 'current') removeWhatIsGone(form, input);
  form.apply(accepted, draft);
  for (const result of accepted) {
    const id = resultId(result.key);
    const lacksValue = result.statusOnly && observations.of(id).length === 0;
    if (lacksValue && held.has(id)) continue;
    if (lacksValue && result.status === 'final') warnOfMissingValue(result, input);
    observations.apply(result);
  }
  const sent = statusOf(draft);
  if (sent === 'cancelled' && standing === 'current') cancelPending(observations);

  const { presentedForm, sections } = form.result();
  const report = { ...ownElements(input), presentedForm };
  const content = contentOf(report, observations);
  const hasChanged = content !== stored?.ledger.content;
  report.status = nextStatus(sent, stored?.resource.status, hasChanged);
  if (stored && standing === 'late') report.status = stored.resource.status;
  const attaches = accepted.some((one) => one.attachments.length > 0 && !isVoid(one.status));
  if (!attaches && isRetracted(report, observations)) report.status = 'entered-in-error';

  const { sentAt, sequence } = arrival;
  // A version with no OBR-22 keeps the last one known, by which older versions are still told.
  const reportedAt = draft.reportedAt ?? stored?.ledger.current.reportedAt;
  const version = { digest: draft.digest, status: sent, reportedAt, sentAt, sequence };
  const isNext = standing === 'current' && stored?.ledger.current.digest !== draft.digest;
  report.extension = withReportLedger(report.extension, {
    key: input.key,
    nth: input.nth,
    applied: [...new Set([...(stored?.ledger.applied ?? []), draft.digest, arrival.key])],
    current: stored && !isNext ? stored.ledger.current : version,
    content,
    sections,
    parent: stored?.ledger.parent ?? parentNames(draft),
  });
  return report;
}

/** Whether a result of this version may be written. */
function accepts(result: ResultDraft, inForm: ReadonlySet<string>, input: ReviseInput): boolean {
  const { draft, stored, standing, observations, isSnapshot, warn } = input;
  if (!stored) return true;
  const id = resultId(result.key);
  const old = observations.of(id)[0]?.resource;
  const sent = result.observations[0]?.resource;
  if (standing === 'late') {
    // Where only changes are sent, a late version may hold a result that no later one repeats.
    const isMissing = !old && sent !== undefined && !inForm.has(id) && !draft.isNarrative;
    return isMissing && isFinal(result.status) && !isSnapshot && !isVoid(stored.resource.status);
  }
  if (standing === 'addition' && !old) return !inForm.has(id);
  const isUnfinished = result.status === 'registered' || result.status === 'preliminary';
  if (!old || !isFinal(old.status) || !isUnfinished || isFinal(statusOf(draft))) return true;
  if (sent && !sent.dataAbsentReason && readingOf(sent) !== readingOf(old)) {
    const text =
      `${describeConcept(old.code)} is final, so a preliminary result that differs from it was ` +
      'left out; ask the laboratory which holds';
    warn({ text, position: draft.position, doubt: { cause: 'preliminary-after-final' } });
  }
  return false;
}

function warnOfMissingValue({ observations }: ResultDraft, { draft, warn }: ReviseInput): void {
  const text =
    `${describeConcept(observations[0]?.resource.code) ?? 'a result'} is made final with no ` +
    'value, and no earlier value is stored; ask the laboratory to send it again';
  warn({ text, position: draft.position, doubt: { cause: 'final-without-value' } });
}

function warnOfLateVersion({ draft, warn }: ReviseInput, ledger: ReportLedger): void {
  const { position, resource } = draft;
  const text =
    `this version of the report for ${describeConcept(resource.code) ?? 'no service'} is earlier ` +
    'than the stored one, by OBR-22 or by its status, so it replaced nothing';
  if (!mayOutrank(draft, ledger)) return warn({ text, position });
  warn({ text: `${text}; check which holds`, position, doubt: { cause: 'late-result' } });
}

/** On a snapshot feed, all that the version lacks. On others, the lines of a text that shrank. */
function removeWhatIsGone(form: PresentedForm, input: ReviseInput): void {
  const { draft, stored, observations, isSnapshot } = input;
  if (!stored || draft.results.length === 0) return;
  const sent = new Set(draft.results.map(({ key }) => resultId(key)));
  // A laboratory's sub-ids may be isolates or specimens, and each of those is a result of its own.
  if (!isSnapshot && draft.resource.category?.[0]?.coding?.[0]?.code === 'LAB') return;
  const gone = isSnapshot
    ? [...form.ids()]
    : form.leftOverLines(draft, isFinal(stored.resource.status));
  const ids = new Set(gone.filter((id) => !sent.has(id)));
  form.remove(ids);
  const kept = new Set(isSnapshot ? [...sent].flatMap((id) => observations.of(id)) : []);
  const states = isSnapshot ? observations.listed() : [...ids].flatMap((id) => observations.of(id));
  for (const state of states) if (!kept.has(state)) observations.remove(state);
}

function cancelPending(observations: Observations): void {
  for (const state of observations.listed()) {
    const { status } = state.resource;
    if (!isFinal(status) && !isVoid(status)) observations.setStatus(state, 'cancelled');
  }
}

function isRetracted({ presentedForm }: DiagnosticReport, observations: Observations): boolean {
  const statuses = observations.listed().map(({ resource }) => resource.status);
  if (statuses.length === 0) return observations.byKey.size > 0 && !presentedForm;
  return statuses.every((status) => status === 'entered-in-error');
}

function ownElements({ draft, stored, standing, isSnapshot }: ReviseInput): DiagnosticReport {
  if (!stored) return draft.resource;
  if (standing !== 'current') return stored.resource;
  // A report keeps its order, and so it keeps that order's number.
  const keepsPlacer = stored.resource.basedOn && differsIn('PLAC', draft, stored.resource);
  const identifier = draft.resource.identifier?.filter(
    (number) => !keepsPlacer || identifierType(number) !== 'PLAC',
  );
  const extension = stored.resource.extension?.filter(
    ({ url }) => !isSnapshot || url !== REPORT_NOTE_EXTENSION,
  );
  // A server's own summary of the last version would be out of date.
  const text = stored.ledger.current.digest === draft.digest ? stored.resource.text : undefined;
  return mergeDraft(
    { ...stored.resource, extension, text },
    { ...draft, resource: { ...draft.resource, identifier } },
    (element) => (element === 'subject' ? 'fill' : 'overwrite'),
  );
}

function contentOf(report: DiagnosticReport, observations: Observations): string {
  const readings = observations
    .listed()
    .map(({ resource }) => (isVoid(resource.status) ? resource.status : readingOf(resource)));
  const forms = report.presentedForm?.map(({ data, url, title }) => data ?? url ?? title) ?? [];
  const notes = report.extension?.flatMap(({ valueAnnotation }) => valueAnnotation?.text ?? []);
  return digest([...readings, ...forms.sort(), ...(notes ?? [])].join('\n'), 12);
}
