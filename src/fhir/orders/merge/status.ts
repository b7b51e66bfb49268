import type { CodeableConcept } from 'fhir/r4.js';
import { isSameConcept } from '../../model/concepts.js';
import { CONTROL_REASON_EXTENSION } from '../../model/names.js';
import { repeats } from '../../model/occurrence.js';
import type { MessageSource, OrderDraft, OrderEvent } from '../../model/order-message.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { isUnderOldNumber } from '../match/recollection.js';
import { markIfForAll } from '../match/stand-in.js';
import { actOf } from '../state/event.js';
import { withHeard } from '../state/late.js';
import type { Ledger } from '../state/ledger.js';
import {
  hasBegun,
  holds,
  isFinished,
  isStoppedByPlacer,
  stops,
  type Act,
} from '../state/lifecycle.js';
import { advanceInTurn, isHeldAgain, markEvent } from '../state/watermarks.js';
import { noteSpeaker } from '../state/roles.js';
import type { Revision } from './revision.js';

// Moves an order's status by one event, and notes in its ledger who said what.

/** Warns of the event in hand. With a `cause`, the warning is a doubt. */
export type Tell = (text: string | undefined, cause?: string) => void;

const REFUSALS: ReadonlySet<OrderEvent['action']> = new Set(['reject', 'undo', 'refuse-change']);

/** MSA-1 of an ACK that names no order. It stands in for ORC-1, and says nothing of roles. */
const ACK_CODES = new Set(['AE', 'AR', 'CE', 'CR']);

export function moveStatus(
  revision: Revision,
  assignment: Assignment,
  context: ApplyContext,
  warn: Tell,
): void {
  const { ledger } = revision;
  const { draft, turn, applied } = assignment;
  const before = ledger.life;
  const act = actIn(revision, assignment, context, warn);
  const { life, warning } = advanceInTurn(before, act, ledger.marks, turn.sequence);
  const isLostRelease =
    turn.isBacklog &&
    act.action === 'release' &&
    life.status === 'on-hold' &&
    !isHeldAgain(ledger.marks, turn.sequence);
  if (isLostRelease) warn(`${warning}; release it again if the hold is over`, 'late-change');
  else if (!raiseDoubt(revision, assignment, act, warning, context, warn)) warn(warning);

  ledger.life = life;
  ledger.applied.push(applied);
  ledger.count++;
  if (turn.heard) ledger.heard = withHeard(ledger.heard, [turn.heard]);
  markEvent(ledger.marks, act, turn.sequence);
  if (!assignment.isDerived) markIfForAll(ledger.marks, draft, turn.sequence);
  if (act.action === 'replace' && life.status === 'revoked') ledger.replacedBy ??= [];
  if (life.status !== before.status) {
    ledger.endedAt = isFinished(life.status) ? turn.heard?.sentAt : undefined;
  }
  if (revision.resource.status !== life.status) {
    revision.resource = { ...revision.resource, status: life.status };
  }
  noteWhoSpoke(ledger, assignment, act, context);
}

function actIn(
  { ledger, resource }: Revision,
  { draft, speaker, restates, isDerived }: Assignment,
  context: ApplyContext,
  warn: Tell,
): Act {
  const { code } = draft.event;
  if (isDerived) return draft.event;
  // What the filler has reported is newer than the status in the NW that it answers.
  if (restates && (restates === 'join' ? ledger.filler : isFinished(ledger.life.status))) {
    return { code, action: 'report' };
  }
  const act = actOf(draft.event, speaker, ledger, context.results !== undefined);
  if (speaker.role === 'placer' || !stops(act) || !isUnderOldNumber(draft, resource)) return act;
  warn('it stops a specimen that was drawn again, so the order stays as it is');
  return { code, action: 'report' };
}

/** Gives true if the event is a doubt, which then takes in the life cycle's `warning`. */
function raiseDoubt(
  { ledger, order, resource }: Revision,
  { draft, speaker, kind }: Assignment,
  act: Act,
  warning: string | undefined,
  { orders }: ApplyContext,
  warn: Tell,
): boolean {
  if (speaker.role !== 'filler' || draft.event.echo) return false;
  const tell = (text: string, cause: string): true => {
    warn(warning ? `${warning}; ${text}` : text, cause);
    return true;
  };
  if (act.result === 'retraction') {
    return tell(
      'its results were retracted; check whether the test must be done again',
      'retracted',
    );
  }
  const progress =
    stops(act) || holds(act) || act.action === 'undo' ? undefined : act.reported?.progress;
  const isWork = progress === 'in-progress' || progress === 'completed';
  const parent = orders.parentOf(order)?.ledger;
  const isPartOfParent = ledger.child !== undefined || parent?.isGroup === true;
  // The filler's booking of a new draw shows as well that it has not heard of the parent's stop.
  const startsChild =
    isPartOfParent && !hasBegun(ledger.life) && (isWork || (kind === 'create' && !stops(act)));
  const isStopped =
    (isWork && isStoppedByPlacer(ledger.life)) ||
    (startsChild && parent && isStoppedByPlacer(parent.life));
  if (isStopped) {
    const text =
      'the filler is working on it, though the placer stopped it; tell the filler, or the requester';
    return tell(text, 'work-after-stop');
  }
  const { code } = draft.resource;
  const isFormerService =
    ledger.fillerCode?.stale &&
    isSameConcept(code, ledger.fillerCode) &&
    !isSameConcept(code, resource.code);
  if (progress === 'completed' && isFormerService) {
    return tell(
      'the filler completed the service that the placer had changed; check which was done',
      'former-service',
    );
  }
  const isOneDraw = draft.collection?.at !== undefined && !repeats(draft.resource);
  const isUndrawn = repeats(resource) && !ledger.children && !isFinished(ledger.life.status);
  if (progress === 'completed' && isOneDraw && isUndrawn && kind === 'update') {
    const text =
      'one draw completed the whole series, as it had no filler number of its own; check whether more are due';
    return tell(text, 'series-ended');
  }
  return false;
}

function noteWhoSpoke(
  ledger: Ledger,
  { draft, speaker, isDerived }: Assignment,
  act: Act,
  { receipt, source }: ApplyContext,
): void {
  const { code, action, echo } = draft.event;
  ledger.last = { role: speaker.role, code };
  if (
    echo ||
    (draft.target && action === 'report' && source.refusal !== undefined && ACK_CODES.has(code))
  )
    return;
  if (isDerived) return;
  noteSpeaker(ledger, draft.event, speaker, receipt);
  noteInherited(ledger, act, false);
  if (speaker.role !== 'filler') return;
  if (act.reported && action !== 'accept') ledger.isReported = true;
  if (REFUSALS.has(action))
    ledger.refusal = { code, reason: reasonOf(draft, source), count: ledger.count };
}

/** Why an order was stopped or refused: ORC-16, else the text of a negative response. */
export function reasonOf(
  { resource }: OrderDraft,
  { refusal }: MessageSource,
): CodeableConcept | undefined {
  const reason = resource.extension?.find(({ url }) => url === CONTROL_REASON_EXTENSION);
  return reason?.valueCodeableConcept ?? (refusal ? { text: refusal } : undefined);
}

/** A stop or hold that names the child itself is its own, and the parent's release leaves it. */
export function noteInherited(ledger: Ledger, event: OrderEvent, isFromParent: boolean): void {
  const undone = event.action === 'release' || event.undoes === 'hold' ? 'hold' : 'stop';
  const kind = stops(event) ? 'stop' : holds(event) ? 'hold' : undefined;
  if (!isFromParent && !event.requested) return;
  const others = (ledger.inherited ?? []).filter((one) => one !== (kind ?? undone));
  const inherited: typeof others = kind && isFromParent ? [...others, kind] : others;
  ledger.inherited = inherited.length > 0 ? inherited : undefined;
}
