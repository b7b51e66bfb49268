// A44 and A45: gives visits another account, and passes them to that account's patient.
import type { VisitMove } from '../model/adt-message.js';
import { isSame } from '../model/json.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { localReference, referenceTo } from '../model/references.js';
import { withLedger, readLedger } from '../patients/ledger.js';
import { subjectOf, withNumber } from '../patients/visits.js';
import type { NativeResource } from '../releases/release.js';
import { retryOnConflict, type Attempt } from '../resources/attempt.js';
import { update } from '../resources/entries.js';
import { MatchError } from '../resources/errors.js';
import { identifiersOf } from '../resources/loaded.js';
import type { AdtRun } from './context.js';
import {
  awaitTurn,
  chartTypes,
  keepUnrecorded,
  loadByNumbers,
  loadLedger,
  searchChart,
} from './load.js';
import type { Registered } from './register.js';
import { withProvenance } from './rules/provenance.js';
import { withEvent } from './rules/registration.js';
import { movedOrders, repointed } from './rules/repoint.js';
import { contentsOf } from './rules/visit-contents.js';
import { hasOtherAccount, movedVisit, ordersMeant } from './rules/visit-moves.js';
import { orderUnderAccount, visitsMeant } from './rules/visit-moves.js';
import { write } from './transaction.js';

export function moveVisits(move: VisitMove, to: Registered, run: AdtRun): Promise<void> {
  return retryOnConflict(run.target, async (attempt) => {
    attempt.reader.wantRead(to.patient);
    await attempt.reader.load();
    const patient = attempt.reader.loaded.read(to.patient);
    const ledger = patient && (await loadLedger(patient, attempt));
    if (ledger?.applied.includes(run.key)) return;

    let isFound = false;
    for (const from of await ownersOf(move, to, attempt, run)) {
      isFound = (await moveFrom(from, move, to, run)) || isFound;
    }
    if (isFound) return keepUnrecorded([[to.patient, withEvent(ledger, [], run)]], attempt);
    const what = describeIdentifiers([move.visit ?? move.account ?? {}]);
    const kind = move.visit ? 'visit' : 'account';
    run.warn({ text: `the prior patient has no ${kind} with ${what}, so nothing was moved` });
  });
}

/** The references of the records that may have the visits. */
async function ownersOf(
  move: VisitMove,
  to: Registered,
  attempt: Attempt,
  run: AdtRun,
): Promise<string[]> {
  const { reader } = attempt;
  const { release, client } = run.target;
  if (move.from === 'subject') return to.records;
  if (move.from !== 'any') {
    const prior = await loadByNumbers(move.from, attempt);
    if (!prior.named()) return [];
    await awaitTurn([prior], attempt, run);
    return [...new Set(prior.records().flatMap((record) => prior.chainOf(referenceTo(record))))];
  }

  const number = move.visit ?? {};
  reader.wantSearch('Encounter', { value: number.value });
  await reader.load();
  const ownerOf = (visit: NativeResource): string =>
    localReference(subjectOf(visit, release), client.url) ?? '';
  const visits = reader.loaded.found('Encounter', [{ value: number.value }]);
  const own = visits.filter((visit) => to.records.includes(ownerOf(visit)));
  if (withNumber(own, number).length > 0) return to.records;
  // Another patient's visit is taken only by its very number, as numbers get reused.
  const others = reader.loaded
    .found('Encounter', [number])
    .filter((visit) => !hasOtherAccount(visit, move, release));
  const owners = [...new Set(others.map(ownerOf).filter(Boolean))];
  if (owners.length > 1) {
    const text =
      `${owners.join(' and ')} each have a visit with ${describeIdentifiers([number])}; ` +
      'name the prior patient in MRG-1';
    throw new MatchError('ambiguous-match', text);
  }
  for (const owner of owners) reader.wantRead(owner);
  await reader.load();
  const numbers = owners.flatMap((owner) => identifiersOf(reader.loaded.read(owner)));
  await run.beforeWrite?.(numbers.flatMap(({ value }) => value ?? []));
  return owners;
}

/** False if this record has nothing that the move means. */
async function moveFrom(
  from: string,
  move: VisitMove,
  to: Registered,
  run: AdtRun,
): Promise<boolean> {
  const { release, client } = run.target;
  const load = async (types: readonly string[]): Promise<NativeResource[]> =>
    (await Promise.all(types.map((type) => searchChart(type, from, run)))).flat();
  const meant = visitsMeant(await load(['Encounter']), move, release);
  // A visit that was moved back since must not go again, even if Redis has forgotten this message.
  const visits = meant.filter((visit) => !readLedger(visit).applied.includes(run.key));
  const allOrders = await load(release.orderTypes);
  const orders = ordersMeant(allOrders, move);
  if (visits.length + orders.length === 0) return meant.length > 0;

  const leavesPatient = !to.records.includes(from);
  const handover = { from, to: to.patient, display: to.name, serverUrl: client.url };
  const handOver = (resource: NativeResource): NativeResource =>
    leavesPatient ? repointed(resource, handover, release) : resource;
  let contents: NativeResource[] = [];
  if (leavesPatient) {
    const types = chartTypes(release).filter((type) => !release.orderTypes.includes(type));
    const chart = new Map(
      [...allOrders, ...(await load(types))].map((one) => [referenceTo(one), one]),
    );
    const asR4 = new Map([...chart].map(([reference, one]) => [reference, release.read(one)]));
    const roots = [...visits, ...orders].map(referenceTo);
    contents = contentsOf(roots, asR4, client.url).flatMap((one) => chart.get(one) ?? []);
  }
  const moved = leavesPatient ? movedOrders([...contents, ...orders], handover, release) : [];
  await run.beforeMove?.(moved);

  const units = contents.map((resource) => [update(handOver(resource))]);
  for (const order of orders) {
    const changed = orderUnderAccount(handOver(order), move);
    if (!isSame(changed, order)) units.push([update(changed)]);
  }
  for (const visit of visits) {
    const changed = movedVisit(handOver(visit), move, leavesPatient, release);
    if (isSame(changed, visit)) continue;
    const ledger = withEvent(readLedger(visit), [], run);
    units.push(withProvenance([withLedger(changed, ledger)], run));
  }
  await write(units, run);
  run.moved.push(...moved);
  return true;
}
