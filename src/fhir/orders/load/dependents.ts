import type { Identifier } from 'fhir/r4.js';
import type { OrderMessage } from '../../model/order-message.js';
import type { EnsuredParties } from '../../patients/create.js';
import type { Attempt } from '../../resources/attempt.js';
import { keyIdentifier } from '../../resources/keys.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { mayReachChildren } from '../merge/family.js';
import { linksIn, linksToLoad } from '../merge/links.js';
import { ownedParts } from '../merge/parts.js';
import { linkedSpecimens, mayMeanOnlySpecimen, specimenKeysOf } from '../merge/specimens.js';
import type { KnownOrder } from '../state/known-orders.js';
import { writesTasks } from '../write/task.js';

/** After matching: reads the Tasks and parts of the matched orders that the first load missed. */
export async function loadDependents(
  message: OrderMessage,
  assignments: readonly Assignment[],
  parties: EnsuredParties,
  context: ApplyContext,
  { target, reader }: Attempt,
): Promise<void> {
  const { loaded, orders } = context;
  const want = (type: string, identifiers: Identifier[]): void => {
    if (target.release.holds(type)) for (const one of identifiers) reader.wantSearch(type, one);
  };
  for (const { draft, owners, identifiers, formerIdentifiers } of ownedParts(
    message,
    assignments,
    parties,
  )) {
    const type = draft.resource.resourceType;
    const [owner] = owners;
    const mayExist = owner ? owners.some(({ order }) => order.native) : !parties.isNewPatient;
    if (mayExist) want(type, [...identifiers, ...formerIdentifiers]);
    if (
      type !== 'Specimen' ||
      !owner ||
      !mayMeanOnlySpecimen(owner) ||
      loaded.found(type, identifiers)[0]
    )
      continue;
    want(type, specimenKeysOf(owner.order).map(keyIdentifier));
    for (const reference of linkedSpecimens(owner.order, loaded.serverUrl))
      reader.wantRead(reference);
  }

  const linksOf = linksIn(message, parties);
  const reached = new Set<KnownOrder>();
  for (const assignment of assignments) {
    const { order, draft } = assignment;
    for (
      let one: KnownOrder | undefined = order;
      one && !reached.has(one);
      one = orders.parentOf(one)
    )
      reached.add(one);
    if (mayReachChildren(draft.event))
      for (const one of orders.descendantsOf(order)) reached.add(one);
    if (!order.native) continue;
    const { references, keys } = linksToLoad(assignment, linksOf(assignment), context);
    for (const reference of references) reader.wantRead(reference);
    for (const [type, key] of keys) want(type, [keyIdentifier(key)]);
  }
  for (const order of writesTasks(target) ? reached : []) {
    if (!order.native || loaded.found('Task', [keyIdentifier(order.key)])[0]) continue;
    want('Task', [keyIdentifier(order.key)]);
    if (!order.ledger.origin) reader.wantReferring('Task', 'focus', order.reference);
  }
  await reader.load();
}
