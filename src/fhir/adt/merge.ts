// A40: links the prior patient to the survivor, and then passes their chart on.
import type { PatientEvent, PriorPatient } from '../model/adt-message.js';
import { isSame } from '../model/json.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { referenceTo } from '../model/references.js';
import { ensureParties } from '../patients/create.js';
import { aliasOf } from '../patients/demographics.js';
import { PatientIdentity } from '../patients/identity.js';
import { rememberAlias, rememberMerge } from '../patients/notes/index.js';
import { replacedRecords } from '../patients/resolve.js';
import { retryOnConflict } from '../resources/attempt.js';
import { StaleReadError } from '../resources/errors.js';
import { FhirError } from '../rest/fhir-error.js';
import type { AdtRun } from './context.js';
import { awaitTurn, chartTypes, loadByNumbers, loadCoverage, searchChart } from './load.js';
import { register, type Registered } from './register.js';
import { renumber } from './renumber.js';
import { checkMerge, linked, numbersNotOn, priorDraft } from './rules/merging.js';
import { withProvenance } from './rules/provenance.js';
import { movedOrders, repointAll } from './rules/repoint.js';
import { write } from './transaction.js';

/** So many resources are read, and then moved, at a time. */
const PAGE = 500;

/** Undefined if the survivor is not on the server, and may not be created. */
export async function merge(
  event: PatientEvent,
  prior: PriorPatient,
  run: AdtRun,
): Promise<Registered | undefined> {
  const { subject } = event;
  const { create, update } = run.patients;
  const found = await retryOnConflict(run.target, async (attempt) => {
    const old = await loadByNumbers(prior.identity, attempt);
    const identity = numbersNotOn(old.carriers(), subject.identity);
    if (identity.length === 0) return undefined;
    const surviving = await loadByNumbers(identity, attempt);
    checkMerge(
      { numbers: prior.identity, patients: old },
      { numbers: identity, patients: surviving },
      run.confirmPatient,
    );
    await awaitTurn([old, surviving], attempt, run);
    return { identity, olds: old.carriers(), hasSurvivor: surviving.carriers().length > 0 };
  });
  // One record has both numbers already, so there is only one to give up.
  if (!found) return renumber(event, prior, run);

  const { identity, olds, hasSurvivor } = found;
  const { birthDate } = subject.resource;
  // The survivor may take over the prior record's birth date.
  const corrects = birthDate !== undefined && olds.some((old) => old.birthDate === birthDate);
  // The prior record with the same number under another authority is no doubt, but the very point.
  const warn: AdtRun['warn'] = ({ text, doubt }) => void (doubt || run.warn({ text }));
  const own = { ...event, subject: { ...subject, identity }, corrects };
  const survivor =
    hasSurvivor || create !== false ? await register(own, { ...run, warn }) : undefined;

  if (!survivor || !update || (olds.length === 0 && create === false)) {
    if (!survivor) await rememberAlias(identity, aliasOf(subject.resource), run.target);
    await rememberMerge(prior.identity, identity, run.target);
    const text =
      `the merge of the patient with ${describeIdentifiers(prior.identity)} is remembered for ` +
      `matching but not written, as the feed's patients.${update ? 'create' : 'update'} is false`;
    run.warn({ text });
    return survivor;
  }
  for (const record of await link(event, prior, survivor.patient, run)) {
    await passOn(record, survivor, run);
  }
  return survivor;
}

/** Gives the references of all the records that the survivor has from this merge. */
function link(
  { subject }: PatientEvent,
  prior: PriorPatient,
  patient: string,
  run: AdtRun,
): Promise<string[]> {
  const { release } = run.target;
  return retryOnConflict(run.target, async (attempt) => {
    const { loaded } = attempt.reader;
    attempt.reader.wantRead(patient);
    const old = await loadByNumbers(prior.identity, attempt);
    if (old.carriers().length === 0) {
      const message = { subject: priorDraft(prior, subject), shared: [] };
      const patients = new PatientIdentity(message.subject, loaded);
      const input = { message, facts: {}, loaded, patients, release, warn: () => {} };
      run.written.push(...(await ensureParties(input, attempt)).written);
      throw new StaleReadError();
    }

    const chains = old.carriers().map((record) => old.chainOf(referenceTo(record)));
    const heads = new Set(chains.map((chain) => chain.at(-1)).filter((head) => head !== patient));
    const olds = [...heads].flatMap((head) => loaded.read(head) ?? []);
    const survivor = loaded.read(patient);
    if (!survivor) throw new StaleReadError();
    if (olds.length > 0) {
      const changed = linked(survivor, olds, release).filter(
        (record) => !isSame(record, loaded.read(referenceTo(record))),
      );
      await write([withProvenance(changed, run)], run);
    }
    const records = chains.flat().filter((record) => record !== patient);
    const earlier = records.flatMap((one) =>
      replacedRecords(loaded.read(one), { release, loaded }),
    );
    return [...new Set([...records, ...earlier])].filter((record) => record !== patient);
  });
}

/** What is moved no longer matches the search, so a merge that was cut short goes on where it was. */
async function passOn(from: string, { patient, name }: Registered, run: AdtRun): Promise<void> {
  const { release, client } = run.target;
  const handover = { from, to: patient, display: name, serverUrl: client.url };
  for (const type of chartTypes(release)) {
    const passOver = (error: unknown): never[] => {
      if (!(error instanceof FhirError) || error.kind !== 'refused') throw error;
      const text =
        `the FHIR server refused the search for the ${type} resources of ${from}, so they stay ` +
        'on that record; allow the search, and retry the message';
      run.warn({ text, doubt: { cause: 'not-all-merged', subject: `${from} ${type}` } });
      return [];
    };
    const movePage = async (): Promise<boolean> => {
      const page = await searchChart(type, from, run, PAGE).catch(passOver);
      const units = repointAll([...(await loadCoverage(page, run)), ...page], handover, release);
      await write(units, run);
      run.moved.push(...movedOrders(page, handover, release));
      return page.length === PAGE && units.length > 0;
    };
    while (await retryOnConflict(run.target, movePage));
  }
}
