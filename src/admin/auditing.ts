import type { AuditEvent, Queue } from '../queue/index.js';

const LOOKS = new Set(['search', 'view', 'view-fhir', 'view-order', 'view-attention']);
const LOOK_WINDOW = 5 * 60_000;
const MAX_REMEMBERED = 10_000;

/** Records events. The console asks again every few seconds, so a repeated look counts once. */
export function auditor(queue: Queue): (event: AuditEvent) => Promise<void> {
  const recent = new Map<string, number>();
  return async (event) => {
    if (!LOOKS.has(event.action)) return queue.audit.record(event);
    const name = JSON.stringify(event);
    if (performance.now() - (recent.get(name) ?? -Infinity) < LOOK_WINDOW) return;
    await queue.audit.record(event);
    if (recent.size >= MAX_REMEMBERED) recent.clear();
    recent.set(name, performance.now());
  };
}
