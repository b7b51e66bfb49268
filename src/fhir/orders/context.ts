import type { OrderStatus, Progress } from '../model/order-message.js';
import type { FhirClient } from '../rest/client.js';
import type { Receipt } from './match/assign.js';
import type { Change } from './write/summary.js';
import type { Written } from '../resources/transaction.js';
import type { OrderWarning } from '../resources/errors.js';
import type { WriteSettings } from './write/order-entries.js';
import type { SharedMemory } from '../resources/id-cache.js';

/** The server that orders are delivered to. */
export interface FhirTarget extends WriteSettings {
  client: FhirClient;
  memory: SharedMemory;
  maxTransactionEntries?: number;
}

/** How one message is delivered. `patients` and `matching` are the feed's settings. */
export interface DeliveryOptions {
  receipt: Receipt;
  patients?: { create?: boolean; update?: boolean; birthDateMismatch?: 'fail' | 'warn' };
  matching?: { pairedSenders?: readonly (readonly string[])[]; stopOtherService?: boolean };
  /** An operator is retrying the message. */
  retried?: boolean;
  /** An operator is replaying a delivered message, to map it with today's config. */
  remap?: boolean;
  /** An operator has confirmed a doubted patient match. */
  confirmPatient?: boolean;
  /** Called with the matched orders' numbers before anything is written. It throws to stop that. */
  beforeWrite?: (numbers: string[]) => Promise<void>;
  /** Whether another message, from before that sequence, has an undelivered new order so numbered. */
  hasOtherNewOrder?: (numbers: string[], before: number) => Promise<boolean>;
}

export interface DeliveredOrder {
  reference: string;
  /** The places in the message of the orders that meant it, and their control codes. */
  positions: number[];
  control: string;
  /** `repeat`: the message had been applied before. */
  outcome: 'created' | 'changed' | 'unchanged' | 'repeat';
  status: OrderStatus;
  progress: Progress;
  service?: string;
  /** Its placer and filler numbers. */
  numbers: string[];
  changes: Change[];
}

export interface Delivery {
  orders: DeliveredOrder[];
  written: Written[];
  warnings: OrderWarning[];
}
