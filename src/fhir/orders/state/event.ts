import type { OrderEvent, OrderState, Progress } from '../../model/order-message.js';
import type { Ledger } from './ledger.js';
import { isFinished, type Act, type Life } from './lifecycle.js';
import type { Speaker } from './roles.js';

// What an event means for an order's status, once it is known who sent it.

/** A filler's codes for having stopped an order because the placer asked. */
const STOPPED_AS_ASKED = new Set(['CR', 'DR', 'RQ']);

/** OBR-25: results are still to come, and which of those codes say that some are there already. */
const RESULTS_TO_COME = new Set('O I S A M N P R'.split(' '));
const PRELIMINARY = new Set('A M N P R'.split(' '));

const IN_PROGRESS: OrderState = { status: 'active', progress: 'in-progress' };
const PROGRESS_RANKS: readonly Progress[] = ['requested', 'accepted', 'in-progress'];

/** `takesResults`: the event's feed has the `results` key. */
export function actOf(
  event: OrderEvent,
  speaker: Speaker,
  ledger: Pick<Ledger, 'life' | 'replacedBy'> | undefined,
  takesResults: boolean,
): Act {
  const { code, action, result, resultStatus } = event;
  if (event.echo) return { code, action: 'report' };
  if (speaker.role === 'placer') {
    const isStale = speaker.separate && ledger && goesBackward(event, ledger.life);
    const isNewHold =
      speaker.separate && event.reported?.status === 'on-hold' && ledger?.life.status === 'active';
    if (isNewHold && action !== 'place') return { ...event, by: 'placer', holdsByStatus: true };
    return { ...event, by: 'placer', reported: isStale ? undefined : event.reported };
  }
  const isPreliminary = resultStatus ? PRELIMINARY.has(resultStatus.code) : result !== undefined;
  return {
    ...event,
    by: STOPPED_AS_ASKED.has(code) ? 'placer' : 'filler',
    // A filler's CA or HD is its own act. Its HR confirms the placer's hold.
    requested: code === 'HR',
    reported: fillerState(event, takesResults || result !== undefined),
    resumes: action !== 'place' && !isPreliminary && !ledger?.replacedBy,
  };
}

/** ORC-5, or OBR-25 in its place. Where a feed takes results, OBR-25 decides about the end. */
export function fillerState(event: OrderEvent, takesResults: boolean): OrderState | undefined {
  const { reported, resultStatus, result } = event;
  if (result === 'retraction') return undefined;
  if (!reported || !resultStatus || !takesResults) return reported ?? resultStatus?.state;
  if (reported.status === 'completed' && RESULTS_TO_COME.has(resultStatus.code)) return IN_PROGRESS;
  const isStopOrHold = reported.status !== 'active' && reported.status !== 'completed';
  const ends = resultStatus.state !== undefined && isFinished(resultStatus.state.status);
  return ends && !isStopOrHold ? resultStatus.state : reported;
}

/** A placer's ORC-5 is often the last one that it heard, and the filler may have moved on. */
function goesBackward({ reported }: OrderEvent, life: Life): boolean {
  if (reported?.status !== 'active') return false;
  const rank = (progress: Progress): number => PROGRESS_RANKS.indexOf(progress);
  if (life.isHeldByStatus) return false;
  return life.status !== 'active' || rank(reported.progress) < rank(life.progress);
}
