import type { ResultMessage } from '../model/result-message.js';
import type { FirstDelivery, Receipt } from '../orders/index.js';
import { creationOf, heldDrafts } from '../patients/shared-drafts.js';
import type { WriteSettings } from '../resources/entries.js';
import type { Warning } from '../resources/errors.js';
import { LoadedResources } from '../resources/loaded.js';
import { messageKey } from './keys.js';
import { matchReports } from './match.js';
import { planReports, writerFor, type PlanContext } from './write/plan.js';

/** What delivery would write to a server that holds nothing, as one transaction. */
export function planReportsForEmptyServer(
  message: ResultMessage,
  { fingerprint, sequence }: Receipt,
  settings: WriteSettings,
): FirstDelivery {
  const { subject, source, reports, orders: updates } = message;
  const warnings: Warning[] = [];
  if (!subject || reports.length === 0) return { updates, warnings };

  const { sentAt } = source;
  const context: PlanContext = {
    settings,
    loaded: new LoadedResources(''),
    references: new Map(),
    at: sentAt ?? new Date().toISOString(),
    warn: (warning) => void warnings.push(warning),
  };
  const matches = matchReports(message, { candidatesOf: () => [], comparePatient: () => 'same' });
  const situations = matches.map((match) => ({
    ...match,
    standing: 'current' as const,
    arrival: { key: messageKey(fingerprint, match.draft), sentAt, sequence },
  }));
  const writer = writerFor(message, context.references, context);
  const parties = heldDrafts(message, settings.release).map((one) =>
    creationOf(one, message, writer),
  );
  const entry = [...parties, ...planReports(message, situations, context).units.flat()];
  return { bundle: { resourceType: 'Bundle', type: 'transaction', entry }, updates, warnings };
}
