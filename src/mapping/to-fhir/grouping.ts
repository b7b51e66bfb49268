import type { Segment } from '../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';
import { table } from '../tables/table.js';
import type { Context } from './context.js';
import { problemAt } from './errors.js';
import { countShared, orderGroup } from './groups.js';
import type { MessageGroups, ObservationGroup, OrderGroup } from './groups.js';
import type { PriorResult, SpecimenGroup } from './groups.js';
import { findPriorResults } from './prior-results.js';

const PATIENT_SEGMENTS = new Set(['PID', 'PD1', 'NK1', 'PV1', 'PV2', 'IN1', 'GT1', 'AL1']);
/** What the segments tell of which only the first is read. */
const READ_ONCE = table<string>({
  PID: 'account of the patient',
  PD1: 'account of the patient',
  PV1: 'visit',
  PV2: 'visit',
});

/**
 * Sorts the segments into orders. It goes by what came before each segment and not by the
 * message's declared structure, which senders seldom keep to.
 */
export function groupSegments(context: Context, mayHoldPriorResults: boolean): MessageGroups {
  const { segments } = context.message;
  const grouper = new Grouper(context);
  for (let at = 1; at < segments.length; at++) {
    const prior = mayHoldPriorResults && grouper.hasOrder && findPriorResults(context, at);
    if (prior) {
      grouper.addPriorResults(prior.results);
      at = prior.end - 1;
    } else {
      grouper.add(segments[at] as Segment);
    }
  }
  grouper.end();
  return grouper.groups;
}

class Grouper {
  readonly groups: MessageGroups = { patient: [], orders: [] };
  /** What stands before the first order, and so applies to all. */
  readonly #preamble = orderGroup(undefined);
  /** What stands between an ORC and its first OBR, and so applies to each of its OBRs. */
  #ofOrc = this.#preamble;
  #order = this.#preamble;
  #specimen: SpecimenGroup | undefined = undefined;
  #observation: ObservationGroup | undefined = undefined;
  /** As in OML^O33: each specimen comes before the orders that are for it. */
  #specimenFirst = false;
  #previous = 'MSH';
  readonly #readOnce = new Map<string, Segment>();

  constructor(private readonly context: Context) {}

  get hasOrder(): boolean {
    return this.#order !== this.#preamble;
  }

  addPriorResults(results: PriorResult[]): void {
    for (const result of results) this.#order.priorResults.push(result);
    this.#observation = this.#specimen = undefined;
  }

  add(segment: Segment): void {
    const { name } = segment;
    if (name === 'NTE') return void (this.#observation ?? this.#order).notes.push(segment);
    if (name === 'PRT') return this.#addParticipant(segment);
    this.#previous = name;
    if (name !== 'TCD') this.#observation = undefined;

    if (name === 'OBX') this.#addObservation(segment);
    else if (name === 'ORC') this.#ofOrc = this.#startOrder(segment, this.#preamble);
    else if (name === 'OBR') this.#addRequest(segment);
    else if (name === 'TQ1') this.#addTiming(segment);
    else if (name === 'DG1') this.#order.diagnoses.push(segment);
    else if (name === 'SPM') this.#startSpecimen(segment);
    else if (name === 'SAC')
      (this.#specimen ?? this.#specimenOfContainer()).containers.push(segment);
    else if (name === 'IPC' || name === 'ZDS') this.#order.imaging.push(segment);
    else if (name === 'DSC') this.#warnOfContinuation(segment);
    else if (PATIENT_SEGMENTS.has(name)) this.#addToPatient(segment);
  }

  end(): void {
    const isLeftOver = !this.hasOrder && this.groups.orders.length > 0;
    for (const { spm, containers } of isLeftOver ? this.#preamble.specimens : []) {
      const complaint = 'has no order after it, and was left out';
      this.context.warn((spm ?? containers[0])!.position, ErrorCode.segmentSequence, complaint);
    }
  }

  #warnOfContinuation(dsc: Segment): void {
    if (dsc.peek(1) === '') return;
    const complaint = 'says that the message goes on in another; each part is read by itself';
    this.context.warn(dsc.position, ErrorCode.segmentSequence, complaint);
  }

  #startOrder(orc: Segment | undefined, earlier: OrderGroup): OrderGroup {
    const { maxOrders = Infinity } = this.context.feed;
    this.context.expansion.share(countShared(earlier));
    this.#order = orderGroup(orc, earlier);
    this.#specimen = undefined;
    if (this.groups.orders.push(this.#order) > maxOrders) {
      const text = `The message has more than ${maxOrders} orders (limits.orders)`;
      throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
    }
    return this.#order;
  }

  #addRequest(obr: Segment): void {
    if (this.hasOrder && !this.#order.obr) this.#ofOrc = orderGroup(this.#order.orc, this.#order);
    else this.#startOrder(this.#ofOrc.orc, this.#ofOrc);
    this.#order.obr = obr;
    this.#specimen = undefined;
  }

  // A TQ1 after an OBR is that order's own, in place of the one that its ORC gives all its OBRs.
  #addTiming(tq1: Segment): void {
    const order = this.#order;
    const isShared = order.obr && order.timings[0] === this.#ofOrc.timings[0];
    if (isShared) order.timings = [];
    order.timings.push(tq1);
  }

  #addParticipant(prt: Segment): void {
    const isOrders = this.hasOrder && !this.#specimen && !this.#observation;
    if (isOrders && !PATIENT_SEGMENTS.has(this.#previous)) this.#order.participants.push(prt);
  }

  #addObservation(obx: Segment): void {
    this.#observation = { obx, notes: [] };
    (this.#specimen ?? this.#order).observations.push(this.#observation);
  }

  #startSpecimen(spm: Segment | undefined): SpecimenGroup {
    const specimen: SpecimenGroup = { spm, containers: [], observations: [] };
    this.#specimenFirst ||= this.groups.orders.length === 0;
    if (this.#specimenFirst && this.hasOrder) {
      this.#preamble.specimens = [];
      this.#order = this.#ofOrc = this.#preamble;
    }
    this.#order.specimens.push(specimen);
    return (this.#specimen = specimen);
  }

  // In OML^O35 a specimen's next container follows the orders for its last one.
  #specimenOfContainer(): SpecimenGroup {
    const current = this.#specimenFirst ? this.#preamble.specimens.at(-1) : undefined;
    return current?.spm ? (this.#specimen = current) : this.#startSpecimen(undefined);
  }

  #addToPatient(segment: Segment): void {
    const first = segment.name === 'PID' ? this.context.message.segment('PID') : undefined;
    if (first && first.rawField(3) !== segment.rawField(3)) {
      const complaint = "names a second patient; send each patient's orders in their own message";
      throw new Hl7Error(problemAt(segment.position, ErrorCode.segmentSequence, complaint));
    }
    const what = READ_ONCE.get(segment.name);
    const earlier = what && this.#readOnce.get(segment.name);
    if (what && !earlier) this.#readOnce.set(segment.name, segment);
    if (earlier && addsTo(earlier, segment)) this.context.leaveOutFurther(segment, what);
    this.groups.patient.push(segment);
  }
}

/** Senders repeat the PID and PV1 before each order, often shortened and with another set id. */
function addsTo(first: Segment, again: Segment): boolean {
  const hasSetId = first.name === 'PID' || first.name === 'PV1';
  for (let field = hasSetId ? 2 : 1; field <= again.fieldCount; field++) {
    if (!first.rawField(field).startsWith(again.rawField(field))) return true;
  }
  return false;
}
