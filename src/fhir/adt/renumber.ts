// A47: gives a patient another record number, and keeps the former one as `old`.
import type { PatientEvent, PriorPatient } from '../model/adt-message.js';
import { isSameIdentifier } from '../model/identifiers.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { referenceTo } from '../model/references.js';
import { withLedger } from '../patients/ledger.js';
import { rememberMerge } from '../patients/notes/index.js';
import { retryOnConflict } from '../resources/attempt.js';
import { MatchError } from '../resources/errors.js';
import { digest } from '../resources/keys.js';
import { identifiersOf } from '../resources/loaded.js';
import type { AdtRun } from './context.js';
import { awaitTurn, loadByNumbers, loadLedger } from './load.js';
import { register, type Registered } from './register.js';
import { numbersNotOn, renumbered } from './rules/merging.js';
import { withProvenance } from './rules/provenance.js';
import { withEvent } from './rules/registration.js';
import { write } from './transaction.js';

export async function renumber(
  event: PatientEvent,
  prior: PriorPatient,
  run: AdtRun,
): Promise<Registered> {
  const { subject } = event;
  const { isKnown, isMerged } = await check(event, prior, run);
  // The record is still under its former number, and gets the new one only in the second step.
  const resource = { ...subject.resource, identifier: undefined };
  const asBefore = { ...subject, identity: prior.identity, resource };
  const registered = await register(
    isKnown && !isMerged ? { ...event, subject: asBefore } : event,
    run,
  );
  if (isMerged) return registered;

  if (run.patients.update) {
    await writeNumbers(event, prior, isKnown ? undefined : registered.patient, run);
  } else {
    await rememberMerge(prior.identity, subject.identity, run.target);
    const text =
      `the change of ${describeIdentifiers(prior.identity)} is remembered for matching but not ` +
      "written, as the feed's patients.update is false";
    run.warn({ text });
  }
  return registered;
}

/** `isMerged`: the two numbers are on two records, of which a merge has made one patient. */
function check(
  { subject }: PatientEvent,
  prior: PriorPatient,
  run: AdtRun,
): Promise<{ isKnown: boolean; isMerged: boolean }> {
  return retryOnConflict(run.target, async (attempt) => {
    const old = await loadByNumbers(prior.identity, attempt);
    const now = await loadByNumbers(subject.identity, attempt);
    const patient = old.named();
    const others = now.carriers().filter((record) => !old.carriers().includes(record));
    const taken =
      patient &&
      others.find((other) => old.survivorOf(referenceTo(other)) !== referenceTo(patient));
    if (taken) {
      const text =
        `${referenceTo(patient)} is to get ${describeIdentifiers(subject.identity)}, but ` +
        `${referenceTo(taken)} has that; if the two are one person, send a merge (A40)`;
      throw new MatchError('identifier-taken', text);
    }
    await awaitTurn([old, now], attempt, run);
    const isKnown = patient !== undefined;
    // A record that was merged into the patient may share a national number, but not all numbers.
    const isMerged =
      isKnown && others.length > 0 && numbersNotOn(others, subject.identity).length === 0;
    return { isKnown, isMerged };
  });
}

/** `patient` is the record to change where none has the former number. */
function writeNumbers(
  { subject }: PatientEvent,
  prior: PriorPatient,
  patient: string | undefined,
  outer: AdtRun,
): Promise<void> {
  const run = { ...outer, key: digest(`${outer.key} renumber`, 12) };
  return retryOnConflict(run.target, async (attempt) => {
    const { reader, ids } = attempt;
    if (patient) reader.wantRead(patient);
    const old = await loadByNumbers(prior.identity, attempt);
    const stored = old.carriers()[0] ?? reader.loaded.read(patient) ?? old.named();
    if (!stored) return;
    const ledger = await loadLedger(stored, attempt);
    // Sent again after a further change, it must not bring back a number that was given up since.
    const isGivenUp = prior.identity.every((number) =>
      identifiersOf(stored).some((own) => own.use === 'old' && isSameIdentifier(own, number)),
    );
    const isNewlyKnown = numbersNotOn([stored], subject.identity).length > 0;
    if (ledger.applied.includes(run.key) || (isGivenUp && !isNewlyKnown)) return;

    const changed = renumbered(stored, prior.identity, subject.identity, run.target.release);
    if (!changed) return;
    await write([withProvenance([withLedger(changed, withEvent(ledger, [], run))], run)], run);
    // A read by id finds the patient at once, where the server's search index may lag.
    const names = [...prior.identity, ...subject.identity].map((id) => ids.nameOf('Patient', id));
    await ids.set(new Map(names.map((name) => [name, [{ reference: referenceTo(stored) }]])));
  });
}
