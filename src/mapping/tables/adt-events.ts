import type { VisitChange } from '../../fhir/model/adt-message.js';
import { table } from './table.js';

export interface AdtEvent {
  does:
    | 'update'
    | 'correct'
    | 'merge'
    | 'renumber'
    | 'move-account'
    | 'move-visit'
    | 'change-account'
    | 'change-visit-number';
  visit?: VisitChange;
}

const UNDER_WAY: AdtEvent = { does: 'update', visit: { status: 'in-progress' } };
const PLANNED: AdtEvent = { does: 'update', visit: { status: 'planned' } };
const ON_LEAVE: AdtEvent = { does: 'update', visit: { status: 'onleave' } };
const ADMITTED: AdtEvent = { does: 'update', visit: { status: 'in-progress', reopens: true } };
const CANCELLED: AdtEvent = { does: 'update', visit: { status: 'cancelled' } };

/** MSH-9.2 of ADT, table 0003. Its other events, such as a bed's status, are ignored. */
export const ADT_EVENTS = table<AdtEvent>({
  A01: ADMITTED,
  A02: UNDER_WAY, // transfer
  A03: { does: 'update', visit: { status: 'finished' } },
  A04: PLANNED, // register
  A05: PLANNED, // pre-admit
  A06: UNDER_WAY, // outpatient to inpatient
  A07: UNDER_WAY, // inpatient to outpatient
  A08: { does: 'correct' },
  A11: CANCELLED,
  A12: UNDER_WAY, // cancel a transfer
  A13: ADMITTED, // cancel a discharge
  A17: UNDER_WAY, // two patients swap beds
  A21: ON_LEAVE,
  A22: UNDER_WAY, // back from leave
  A28: { does: 'update' },
  A31: { does: 'correct' },
  A38: CANCELLED, // cancel a pre-admission
  A52: UNDER_WAY, // cancel a leave
  A53: ON_LEAVE, // cancel the return from leave
  A54: { does: 'update' }, // change the attending doctor
  A55: { does: 'update' }, // cancel that change

  A18: { does: 'merge' },
  A30: { does: 'merge' },
  A34: { does: 'merge' },
  A36: { does: 'merge' },
  A40: { does: 'merge' },
  A47: { does: 'renumber' },
  A44: { does: 'move-account' },
  A45: { does: 'move-visit' },
  A35: { does: 'change-account' },
  A41: { does: 'change-account' },
  A49: { does: 'change-account' },
  A50: { does: 'change-visit-number' },
});

/** These change who is who by other numbers than the record number, so none is safe to ignore. */
export const REFUSED_ADT_EVENTS: ReadonlySet<string> = new Set(['A39', 'A43', 'A46', 'A48']);
