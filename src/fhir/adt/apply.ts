import type { AdtMessage, PatientEvent } from '../model/adt-message.js';
import type { SharedDraft } from '../model/order-message.js';
import { stampOf } from '../patients/ledger.js';
import type { Warning } from '../resources/errors.js';
import { digest } from '../resources/keys.js';
import type { FhirTarget } from '../resources/target.js';
import type { Written } from '../resources/transaction.js';
import type { AdtOptions, AdtRun, MovedOrder } from './context.js';
import { merge } from './merge.js';
import { moveVisits } from './move.js';
import { register, type Registered } from './register.js';
import { renumber } from './renumber.js';

export interface AdtDelivery {
  written: Written[];
  warnings: Warning[];
  moved: MovedOrder[];
  /** The patients whose birth date the message has corrected, so that it passes from now on. */
  corrected: SharedDraft[];
}

/**
 * Applies an ADT message to the server. Each step is safe to repeat, so a delivery that was cut
 * short is finished by the next. It throws MatchError where it would have to guess.
 */
export async function deliverAdt(
  { source, events }: AdtMessage,
  target: FhirTarget,
  options: AdtOptions,
): Promise<AdtDelivery> {
  const { receipt, patients } = options;
  const warnings = new Map<string, Warning>();
  const written: Written[] = [];
  const moved: MovedOrder[] = [];
  const corrected: SharedDraft[] = [];
  for (const [index, event] of events.entries()) {
    const run: AdtRun = {
      ...options,
      target,
      patients: { ...patients, update: patients?.update ?? true },
      source,
      stamp: stampOf(source, receipt.sequence),
      key: digest(`${receipt.fingerprint}\n${index}`, 12),
      warn: (warning) => void warnings.set(warning.text, warning),
      written,
      moved,
    };
    const registered = await identify(event, run);
    if (!registered) continue;
    if (registered.isCorrected) corrected.push(event.subject);
    for (const [nth, move] of (event.moves ?? []).entries()) {
      await moveVisits(move, registered, { ...run, key: digest(`${run.key} move ${nth}`, 12) });
    }
  }
  return { written, warnings: [...warnings.values()], moved, corrected };
}

function identify(event: PatientEvent, run: AdtRun): Promise<Registered | undefined> {
  if (event.merges) return merge(event, event.merges, run);
  if (event.renumbers) return renumber(event, event.renumbers, run);
  return register(event, run);
}
