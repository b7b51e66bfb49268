// All that is decided about a report before its content is: which one it is, and whose.
import type { ImagingStudy, Reference, ServiceRequest } from 'fhir/r4.js';
import type { OrderDraft } from '../model/order-message.js';
import { numbersOf } from '../model/order-numbers.js';
import type { ResultMessage } from '../model/result-message.js';
import { describeDraft } from '../orders/index.js';
import type { DeliveredOrder, DeliveryOptions, Doubt } from '../orders/index.js';
import type { NativeResource, Release } from '../releases/release.js';
import { MatchError, type Warning } from '../resources/errors.js';
import type { LoadedResources } from '../resources/loaded.js';
import { messageKey } from './keys.js';
import { matchReports, otherPatient, type MatchRules, type ReportMatch } from './match.js';
import { standingOf, type Arrival, type Standing } from './versions.js';

/** One report of the message, and what is known of its order. */
export interface ReportSituation extends ReportMatch {
  standing: Standing;
  arrival: Arrival;
  subject?: Reference;
  order?: { reference: string; encounter?: Reference; task?: NativeResource };
  /** The stored Observation that OBR-26 names, if its report is not in this message. */
  parent?: string;
}

interface Server {
  loaded: LoadedResources;
  release: Release;
}

/** Each report's stored version, and how the message stands to it. */
export function situate(
  message: ResultMessage,
  rules: Pick<MatchRules, 'candidatesOf' | 'comparePatient' | 'isOtherOrders'>,
  { loaded, release }: Server,
  { receipt, retried, matching, confirmPatient }: DeliveryOptions,
): ReportSituation[] {
  const reuseAfter = matching?.reuseAfter;
  return matchReports(message, { ...rules, reuseAfter, confirmPatient }).map((match) => {
    const { draft, stored } = match;
    const [native] = loaded.found('ImagingStudy', draft.study?.identity ?? []);
    const study = native && (release.read(native) as ImagingStudy);
    const isForeign = native && study && rules.comparePatient(study.subject) === 'different';
    if (isForeign && !confirmPatient) throw otherPatient(draft, native, study);

    const key = messageKey(receipt.fingerprint, draft);
    const arrival = { key, sentAt: message.source.sentAt, sequence: receipt.sequence, retried };
    const past = stored && { status: stored.resource.status, ledger: stored.ledger };
    return {
      ...match,
      draft: isForeign ? { ...draft, study: undefined } : draft,
      arrival,
      standing: standingOf(draft, past, arrival),
    };
  });
}

/** The situation once the order is known. `patient` is absent if the message has no PID. */
export function withOrder(
  situation: ReportSituation,
  delivered: DeliveredOrder | undefined,
  { patient, isRewrite }: { patient: string | undefined; isRewrite: boolean },
  { loaded, release }: Server,
): ReportSituation {
  const { stored, standing } = situation;
  const native = loaded.read(delivered?.reference);
  const order = native && (release.read(native) as ServiceRequest);
  // A report that gains its order also gains that order's specimen, as do its results.
  const isAgain = isRewrite || (delivered && !stored?.resource.basedOn);
  return {
    ...situation,
    standing: standing === 'duplicate' && isAgain ? 'current' : standing,
    subject: patient ? { reference: patient } : (order?.subject ?? stored?.resource.subject),
    order: delivered && {
      reference: delivered.reference,
      encounter: order?.encounter,
      task: loaded.read(delivered.task),
    },
  };
}

/** Throws `MatchError` for a report that has neither an order nor a patient. */
export function warnOfNoOrder(
  order: OrderDraft,
  hasReport: boolean,
  { subject }: ResultMessage,
): Warning {
  const { position } = order;
  const lack = `the result for ${describeDraft(order)} matches no order`;
  if (hasReport && !subject) {
    const text = `${lack}, and the message has no PID to say whose result it is`;
    throw new MatchError('order-not-found', text, position);
  }
  const outcome = hasReport ? 'its report is stored without one' : 'nothing was written';
  return { position, text: `${lack}, so ${outcome}; it is applied if the order arrives` };
}

/** Ties each doubt among the warnings to its report, or with no position to each report. */
export function doubtsOf(
  warnings: readonly Warning[],
  situations: readonly ReportSituation[],
): Doubt[] {
  return warnings.flatMap(({ text, position, doubt }): Doubt[] => {
    if (!doubt) return [];
    const meant = situations.filter(({ draft }) => (position ?? draft.position) === draft.position);
    return meant.map(({ draft, stored, key, order }) => {
      const numbers = [stored?.resource, draft.resource].flatMap((one) =>
        numbersOf(one?.identifier),
      );
      return {
        subject: key,
        ...doubt,
        text,
        numbers: [...new Set(numbers.flatMap(({ value }) => value ?? []))],
        order: order?.reference,
      };
    });
  });
}
