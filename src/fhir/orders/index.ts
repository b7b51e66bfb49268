// The only file of this folder that other folders may import.
export { deliverOrders, type Delivery, type DeliveryOptions } from './apply.js';
export type { Receipt } from './context.js';
export type { Doubt } from './doubts.js';
export { describeDraft } from './errors.js';
export { keepWarnings } from './load/warnings.js';
export { planForEmptyServer, type FirstDelivery } from './preview.js';
export { fillerState } from './state/event.js';
export { emptyLedger, LedgerError, readLedger, withLedger, type Ledger } from './state/ledger.js';
export { advance, isFinished, NEW_LIFE } from './state/lifecycle.js';
export { PARTS } from './state/watermarks.js';
export type { DeliveredOrder } from './write/summary.js';
export { narrate } from './write/narrative.js';
export { describeSource } from './write/provenance.js';
