import type { ServiceRequest, TimingRepeat } from 'fhir/r4.js';
import { table } from './table.js';

export type TimeUnit = NonNullable<TimingRepeat['periodUnit']>;

/** TQ1-9 and TQ.6, table 0485. PRN is no priority, but `asNeeded`. */
export const PRIORITY = table<NonNullable<ServiceRequest['priority']>>({
  S: 'stat',
  A: 'asap',
  T: 'urgent',
  P: 'urgent',
  R: 'routine',
});

/** What senders write out in place of a code of table 0485. URGENT is FHIR's word, and has no code. */
export const PRIORITY_WORDS = table<NonNullable<ServiceRequest['priority']>>({
  STAT: 'stat',
  EMERGENCY: 'stat',
  EMERGENT: 'stat',
  ASAP: 'asap',
  'AS SOON AS POSSIBLE': 'asap',
  URGENT: 'urgent',
  TIMED: 'urgent',
  'TIMING CRITICAL': 'urgent',
  PREOP: 'urgent',
  'PRE-OP': 'urgent',
  ROUTINE: 'routine',
  NORMAL: 'routine',
});

/** The letter that ends an interval (`Q6H`) or starts a duration (`D7`). */
export const TIME_UNIT = table<TimeUnit>({ S: 's', M: 'min', H: 'h', D: 'd', W: 'wk', L: 'mo' });

/** Table 0335: the patterns that have a name. `Q<n><unit>`, `Q<n>J<day>` and `<n>ID` are parsed. */
export const REPEAT_PATTERN = table<Readonly<TimingRepeat>>({
  BID: { frequency: 2, period: 1, periodUnit: 'd' },
  TID: { frequency: 3, period: 1, periodUnit: 'd' },
  QID: { frequency: 4, period: 1, periodUnit: 'd' },
  QOD: { frequency: 1, period: 2, periodUnit: 'd' },
  QAM: { frequency: 1, period: 1, periodUnit: 'd', when: ['MORN'] },
  QPM: { frequency: 1, period: 1, periodUnit: 'd', when: ['EVE'] },
  QHS: { frequency: 1, period: 1, periodUnit: 'd', when: ['HS'] },
  QSHIFT: { frequency: 1, period: 8, periodUnit: 'h' },
});

/** The day of `Q<n>J<day>`, where Monday is 1. */
export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

/** Table 0528, whose codes FHIR shares. */
export const TIMING_EVENTS: ReadonlySet<string> = new Set(
  'HS AC ACM ACD ACV PC PCM PCD PCV'.split(' '),
);
