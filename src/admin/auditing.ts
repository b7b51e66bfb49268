import type { Log } from '../gateway/runtime/log.js';
import type { AuditEvent, Queue } from '../queue/index.js';
import { ENTRIES_KEPT } from '../queue/shared/audit.js';
import type { Role } from './api-types.js';

const LOOKS = new Set(['search', 'view', 'view-fhir', 'view-order', 'view-attention']);
const LOOK_WINDOW = 5 * 60_000;
const MAX_REMEMBERED = 10_000;

/** A reader that makes this many entries in a day is named, well before its oldest are lost. */
const MANY_ENTRIES = ENTRIES_KEPT / 10;
const DAY = 86_400_000;
/** Of one value in a reader's entry, so that its requests cannot fill Redis. */
const LONGEST_VALUE = 120;

/** Records events. The console asks again every few seconds, so a repeated look counts once. */
export function auditor(queue: Queue, log: Log): (event: AuditEvent, role: Role) => Promise<void> {
  const recent = new Map<string, number>();
  const recordReader = readersAuditor(queue, log);
  return async (event, role) => {
    const record = (): Promise<void> =>
      role === 'operator' ? queue.audit.record(event) : recordReader(event);
    if (!LOOKS.has(event.action)) return record();
    const name = JSON.stringify(event);
    if (performance.now() - (recent.get(name) ?? -Infinity) < LOOK_WINDOW) return;
    await record();
    if (recent.size >= MAX_REMEMBERED) recent.clear();
    recent.set(name, performance.now());
  };
}

function readersAuditor(queue: Queue, log: Log): (event: AuditEvent) => Promise<void> {
  const days = new Map<string, { start: number; entries: number }>();
  return async (event) => {
    const { actor } = event;
    await queue.audit.recordReader(shortened(event));

    let day = days.get(actor);
    if (!day || performance.now() - day.start > DAY) {
      days.set(actor, (day = { start: performance.now(), entries: 0 }));
    }
    if (++day.entries !== MANY_ENTRIES) return;
    const detail = { entries: MANY_ENTRIES };
    log.warn({ code: 'many-reads', actor, ...detail }, 'a read-only token makes many requests');
    await queue.audit.record({ actor, action: 'many-reads', detail });
  };
}

function shortened(event: AuditEvent): AuditEvent {
  if (!event.detail) return event;
  const shorten = (_name: string, value: unknown): unknown => {
    // A list such as `state` may name one value thousands of times.
    if (Array.isArray(value)) return [...new Set(value)];
    const isLong = typeof value === 'string' && value.length > LONGEST_VALUE;
    return isLong ? `${value.slice(0, LONGEST_VALUE)}…` : value;
  };
  return {
    ...event,
    detail: JSON.parse(JSON.stringify(event.detail, shorten)) as typeof event.detail,
  };
}
