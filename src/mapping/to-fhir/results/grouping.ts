// Sorts the segments of an ORU or OUL into reports. As for orders, it goes by what came before each
// segment, and not by the message's declared structure.
import type { Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import type { Context } from '../context.js';
import { problemAt } from '../errors.js';
import { orderGroup } from '../groups.js';
import type { ObservationGroup, OrderGroup, SpecimenGroup } from '../groups.js';

const PATIENT_SEGMENTS = new Set(['PID', 'PD1', 'PV1', 'PV2']);

export interface ResultGroup extends ObservationGroup {
  /** The SPM that the OBX follows, if no OBR stands between them. */
  specimen?: SpecimenGroup;
}

/** The segments of one report. Its OBXs are all in `results`, and none in `observations`. */
export interface ReportGroup extends OrderGroup {
  results: ResultGroup[];
}

export function groupReports(context: Context, messageType: string): ReportGroup[] {
  const grouper = new Grouper(context, messageType === 'OUL');
  const { segments } = context.message;
  for (const [index, segment] of segments.entries()) grouper.add(segment, segments[index + 1]);
  return grouper.end();
}

class Grouper {
  readonly #reports: ReportGroup[] = [];
  /** Collects what stands before an OBR, such as an OBX about the patient or the specimen. */
  #report = reportGroup(undefined);
  /** As in OUL^R22: each specimen comes before the reports that are of it. */
  #specimenFirst = false;
  #leadingSpecimens: SpecimenGroup[] = [];
  #specimen: SpecimenGroup | undefined = undefined;
  #result: ResultGroup | undefined = undefined;

  constructor(
    private readonly context: Context,
    private orcMayFollow: boolean,
  ) {}

  get #isStarted(): boolean {
    return this.#report === this.#reports.at(-1);
  }

  add(segment: Segment, next: Segment | undefined): void {
    const { name } = segment;
    if (name === 'NTE') return void (this.#result ?? this.#report).notes.push(segment);
    if (name === 'PRT') {
      const isReports = this.#isStarted && !this.#result && !this.#specimen;
      return void (isReports && this.#report.participants.push(segment));
    }
    if (name !== 'TCD' && name !== 'SID') this.#result = undefined;

    if (name === 'OBX') this.#addResult(segment);
    else if (name === 'ORC') this.#addCommonOrder(segment, next);
    else if (name === 'OBR') this.#addRequest(segment);
    else if (name === 'TQ1') this.#report.timings.push(segment);
    else if (name === 'SPM') this.#startSpecimen(segment);
    else if (name === 'SAC') this.#addContainer(segment);
    else if (name === 'IPC' || name === 'ZDS') this.#report.imaging.push(segment);
    else if (name === 'DSC') this.#warnOfContinuation(segment);
    else if (PATIENT_SEGMENTS.has(name)) this.#checkPatient(segment);
  }

  end(): ReportGroup[] {
    const last = this.#reports.at(-1);
    if (last && !this.#isStarted) {
      last.specimens.push(...this.#leadingSpecimens);
      last.results = last.results.concat(this.#report.results);
    }
    return this.#reports;
  }

  #addResult(obx: Segment): void {
    this.#result = { obx, notes: [], specimen: this.#specimen };
    this.#report.results.push(this.#result);
  }

  #addCommonOrder(orc: Segment, next: Segment | undefined): void {
    const { obr, orc: own, results } = this.#report;
    const mayBeObrs =
      obr && !own && results.every(({ specimen }) => specimen !== undefined) && agree(orc, obr);
    // An ORU written as an OUL would otherwise put each order's results under the next one's OBR.
    if (mayBeObrs && !(next?.name === 'OBR' && agree(orc, next))) this.orcMayFollow = true;
    if (mayBeObrs && this.orcMayFollow) this.#report.orc = orc;
    else this.#start(orc);
  }

  #addRequest(obr: Segment): void {
    const { orc } = this.#report;
    // An ORC serves several OBRs, but lends no numbers and no status to another order.
    const shared = orc && !this.orcMayFollow && agree(orc, obr) ? orc : undefined;
    if (!this.#isStarted || this.#report.obr) this.#start(shared);
    this.#report.obr = obr;
    this.#specimen = undefined;
  }

  #start(orc: Segment | undefined): void {
    const { maxOrders = Infinity } = this.context.feed;
    if (this.#isStarted) this.#report = reportGroup(undefined);
    this.#report.orc = orc;
    this.context.expansion.share(this.#leadingSpecimens.length);
    this.#report.specimens = this.#leadingSpecimens.slice();
    this.#specimen = undefined;
    if (this.#reports.push(this.#report) > maxOrders) {
      const text = `The message has more than ${maxOrders} reports (limits.orders)`;
      throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
    }
  }

  #startSpecimen(spm: Segment | undefined): SpecimenGroup {
    const specimen: SpecimenGroup = { spm, containers: [], observations: [] };
    this.#specimenFirst ||= this.#reports.length === 0;
    if (!this.#specimenFirst) {
      this.#report.specimens.push(specimen);
    } else if (this.#isStarted) {
      this.#leadingSpecimens = [specimen];
      this.#report = reportGroup(undefined);
    } else {
      this.#leadingSpecimens.push(specimen);
    }
    return (this.#specimen = specimen);
  }

  // In OUL^R23 a specimen's next container follows the reports of its last one.
  #addContainer(sac: Segment): void {
    const leading = this.#leadingSpecimens.at(-1);
    const specimen = this.#specimen ?? (leading?.spm ? leading : this.#startSpecimen(undefined));
    specimen.containers.push(sac);
  }

  #warnOfContinuation(dsc: Segment): void {
    if (dsc.peek(1) === '') return;
    const complaint = 'says that the message goes on in another; each part is read by itself';
    this.context.warn(dsc.position, ErrorCode.segmentSequence, complaint);
  }

  #checkPatient(segment: Segment): void {
    const first = this.context.message.segment('PID');
    if (segment.name !== 'PID' || first?.rawField(3) === segment.rawField(3)) return;
    const complaint = "names a second patient; send each patient's results in their own message";
    throw new Hl7Error(problemAt(segment.position, ErrorCode.segmentSequence, complaint));
  }
}

function reportGroup(orc: Segment | undefined): ReportGroup {
  return { ...orderGroup(orc), results: [] };
}

/** Whether an ORC and an OBR can be of one order: no placer or filler number differs. */
function agree(orc: Segment, obr: Segment): boolean {
  return [2, 3].every((n) => !orc.peek(n) || !obr.peek(n) || orc.peek(n) === obr.peek(n));
}
