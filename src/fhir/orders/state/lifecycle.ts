import type { OrderEvent, OrderState, OrderStatus, Progress } from '../../model/order-message.js';

/** An order's state, and who holds it: only a release ends the placer's hold. */
interface Standing extends OrderState {
  heldBy?: 'placer' | 'filler';
  /** The progress to go back to when the hold ends. */
  resume?: Progress;
}

/** Where an order stands, and where an "unable" reply to each kind of request would put it. */
export interface Life extends Standing {
  beforeStop?: Standing;
  beforeHold?: Standing;
  beforeRelease?: Standing;
  /** Of a revoked order: `filler` only if no placer asked for the stop. */
  stoppedBy?: 'placer' | 'filler';
  /** The placer holds the order by ORC-5 and not by HD, so its own next ORC-5 releases it. */
  isHeldByStatus?: boolean;
  /** What the filler has reported since, on an order that stays revoked. */
  afterStop?: Progress;
}

/** An event, and what follows from who sent it. */
export interface Act extends OrderEvent {
  /** Whose wish a stop is. Left out, it is the placer's if `requested`. */
  by?: 'placer' | 'filler';
  /** The reported ORC-5 HD is the placer's own hold. */
  holdsByStatus?: boolean;
  /** A reported SC or IP undoes the filler's own stop. */
  resumes?: boolean;
}

export interface Step {
  life: Life;
  warning?: string;
}

export const NEW_LIFE: Life = { status: 'active', progress: 'requested' };

export const COMPLETED: OrderState = { status: 'completed', progress: 'completed' };
export const CANCELLED: OrderState = { status: 'revoked', progress: 'cancelled' };
const REJECTED: OrderState = { status: 'revoked', progress: 'rejected' };

export function isFinished(status: OrderStatus): boolean {
  return status === 'revoked' || status === 'completed' || status === 'entered-in-error';
}

/** Whether the event would stop an order, by its action or by the state that it reports. */
export function stops({ action, reported }: OrderEvent): boolean {
  if (action === 'stop' || action === 'replace' || action === 'reject') return true;
  return action !== 'hold' && reported?.status === 'revoked';
}

/** Whether the event would put an order on hold. */
export function holds(event: OrderEvent): boolean {
  return event.action === 'hold' || (!stops(event) && event.reported?.status === 'on-hold');
}

/** Applies an event. docs/life-cycle.md has the rules as tables. */
export function advance(life: Life, event: Act): Step {
  const { action, reported } = event;
  if (reported?.status === 'entered-in-error') return { life: reported };
  if (action === 'stop' || action === 'replace') return stop(life, CANCELLED, event);
  if (action === 'reject') return stop(life, REJECTED, event);
  if (action === 'hold') return hold(life, event.requested ? 'placer' : 'filler');

  const acted = act(life, event);
  if (!reported) return acted;
  if (action === 'place' && isFinished(life.status) && reported.status !== life.status) {
    return acted;
  }
  const step = report(acted.life, reported, event);
  const isResolved = isFinished(reported.status) || step.life.status !== life.status;
  const isMoot = isResolved && action !== 'refuse-change';
  return { life: step.life, warning: step.warning ?? (isMoot ? undefined : acted.warning) };
}

/** Takes in a status that somebody set on the FHIR server, as if the placer had asked for it. */
export function reconcile(life: Life, status: OrderStatus): Life {
  if (status === life.status) return life;
  const open = isFinished(life.status) ? (life.beforeStop ?? NEW_LIFE) : life;
  switch (status) {
    case 'revoked':
      return { ...CANCELLED, beforeStop: standing(open), stoppedBy: 'placer' };
    case 'on-hold':
      return { ...hold(open, 'placer').life, status };
    case 'completed':
    case 'entered-in-error':
      return { status, progress: status };
    default:
      if (open.status === 'on-hold') return { ...release(open).life, status };
      return { status, progress: isFinished(open.status) ? 'requested' : open.progress };
  }
}

/** Takes in a Task status that somebody set. A cancel there is a request, which the filler may refuse. */
export function withProgress(life: Life, progress: Progress): Life {
  return { ...life, progress, beforeStop: progress === 'cancelled' ? standing(life) : undefined };
}

function act(life: Life, event: OrderEvent): Step {
  switch (event.action) {
    case 'place':
      if (isFinished(life.status)) return notReopened(life);
      return { life: event.byFiller ? accept(life) : life };
    case 'accept':
      return { life: accept(life) };
    case 'release':
      return release(life);
    case 'undo':
      return { life: undo(life, event) };
    case 'change':
      return isFinished(life.status) ? notReopened(life) : { life };
    case 'refuse-change':
      return { life, warning: 'the filler was unable to change the order' };
    default:
      return { life };
  }
}

function report(life: Life, reported: OrderState, event: Act): Step {
  if (reported.status === 'revoked') return stop(life, reported, { by: event.by });
  if (event.holdsByStatus) return { life: { ...hold(life, 'placer').life, isHeldByStatus: true } };
  if (reported.status === 'on-hold') return hold(life, 'filler');
  if (reported.status === 'completed') return complete(life, reported);
  if (life.status === 'revoked' && event.resumes && life.stoppedBy === 'filler') {
    return { life: reported };
  }
  if (life.status === 'revoked' && event.by === 'filler' && life.stoppedBy !== 'filler') {
    return notReopened({ ...life, afterStop: reported.progress });
  }
  // A preliminary result often arrives after the final one.
  if (life.status === 'completed' && event.result) return { life };
  if (isFinished(life.status)) return notReopened(life);
  if (life.isHeldByStatus && event.by === 'placer') return release(life);
  if (life.heldBy === 'placer') {
    return { life, warning: 'the placer holds the order, and only a release ends that hold' };
  }
  return { life: { ...reported, beforeRelease: life.beforeRelease } };
}

function accept(life: Life): Life {
  if (life.progress === 'requested') return { ...life, progress: 'accepted' };
  return life.resume === 'requested' ? { ...life, resume: 'accepted' } : life;
}

function stop(life: Life, stopped: OrderState, event: Pick<Act, 'requested' | 'by'>): Step {
  const { requested, by: stoppedBy = requested ? 'placer' : 'filler' } = event;
  if (life.status === 'completed') {
    return { life, warning: 'the order is completed, so it was not stopped' };
  }
  if (life.status === 'entered-in-error') return { life };
  if (life.status === 'revoked') {
    // Once the filler has stopped an order, there is no request left for it to refuse.
    const kept = requested ? { ...life, afterStop: undefined } : standing(life);
    const isPlacers = stoppedBy === 'placer' || life.beforeStop !== undefined;
    return { life: { ...kept, stoppedBy: isPlacers ? 'placer' : life.stoppedBy } };
  }
  if (!requested) return { life: { ...stopped, stoppedBy } };
  const { beforeHold } = life;
  return { life: { ...stopped, stoppedBy, beforeStop: standing(life), beforeHold } };
}

function complete(life: Life, completed: OrderState): Step {
  if (life.status === 'entered-in-error') return notReopened(life);
  const warning = life.status === 'revoked' ? 'the order was completed after a cancel' : undefined;
  return { life: completed, warning };
}

function hold(life: Life, by: 'placer' | 'filler'): Step {
  if (isFinished(life.status)) return notReopened(life);
  if (life.heldBy === 'placer' || life.heldBy === by) return { life };
  return {
    life: {
      status: 'on-hold',
      progress: 'on-hold',
      heldBy: by,
      resume: life.resume ?? life.progress,
      beforeHold: by === 'placer' ? standing(life) : undefined,
    },
  };
}

function release(life: Life): Step {
  if (isFinished(life.status)) return notReopened(life);
  if (life.status !== 'on-hold') return { life };
  const progress = life.resume ?? 'requested';
  return { life: { status: 'active', progress, beforeRelease: standing(life) } };
}

function undo(life: Life, { undoes }: OrderEvent): Life {
  const { beforeStop, beforeHold, beforeRelease } = life;
  if (undoes === 'release') {
    return life.status === 'active' && beforeRelease ? beforeRelease : life;
  }
  if (undoes === 'hold') {
    if (!beforeHold) return life;
    if (life.status !== 'on-hold') {
      return { ...standing(life), stoppedBy: life.stoppedBy, beforeStop: beforeHold };
    }
    const accepted = life.resume === 'accepted';
    return accepted ? accept(beforeHold) : beforeHold;
  }
  const isStopped = life.status === 'revoked' || life.progress === 'cancelled';
  return isStopped && beforeStop ? { ...beforeStop, beforeHold } : life;
}

/** Whether the filler has begun or finished the work, also if the order is now on hold. */
export function hasBegun({ progress, resume }: Life): boolean {
  return (resume ?? progress) === 'in-progress' || progress === 'completed';
}

/** Whether a revoked order was stopped at the placer's wish, as far as anybody knows. */
export function isStoppedByPlacer({ status, stoppedBy }: Life): boolean {
  return status === 'revoked' && stoppedBy !== 'filler';
}

function notReopened(life: Life): Step {
  return { life, warning: `the order is ${life.status}, and stays so` };
}

function standing({ status, progress, heldBy, resume }: Life): Standing {
  return { status, progress, heldBy, resume };
}
