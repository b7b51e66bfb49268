// Which visits an A44, an A45 or a change of account means, and how they read afterwards.
import type { Encounter, Extension, Identifier } from 'fhir/r4.js';
import type { VisitMove } from '../../model/adt-message.js';
import { isBare, isSameIdentifier } from '../../model/identifiers.js';
import { EXTENSION_BASE, KEY_SYSTEM } from '../../model/names.js';
import { isAccount, withNumber } from '../../patients/visits.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { updateWith } from '../../resources/entries.js';

/** On an order that was placed under an account but in no visit. */
const ACCOUNT_EXTENSION = `${EXTENSION_BASE}account`;

/** Those of one patient's visits that a move means. */
export function visitsMeant(
  visits: NativeResource[],
  { visit, account }: VisitMove,
  release: Release,
): NativeResource[] {
  if (visit) return withNumber(visits, visit);
  return visits.filter((one) => accountsOf(one, release).some((own) => isSameNumber(own, account)));
}

/** Whether a visit is known to be under another account than the one that it is said to leave. */
export function hasOtherAccount(
  visit: NativeResource,
  { account }: VisitMove,
  release: Release,
): boolean {
  const accounts = accountsOf(visit, release);
  return !!account && accounts.length > 0 && !accounts.some((own) => isSameNumber(own, account));
}

/** The orders that are in no visit, but under the account that moves. */
export function ordersMeant(orders: NativeResource[], move: VisitMove): NativeResource[] {
  const isUnder = ({ url, valueIdentifier }: Extension): boolean =>
    url === ACCOUNT_EXTENSION && !!valueIdentifier && isSameNumber(valueIdentifier, move.account);
  return move.visit ? [] : orders.filter((order) => extensionsOf(order).some(isUnder));
}

export function orderUnderAccount(
  order: NativeResource,
  { newAccount }: VisitMove,
): NativeResource {
  if (!newAccount) return order;
  const { system, value, extension: bare, assigner } = newAccount;
  const extension = extensionsOf(order).map((one) =>
    one.url === ACCOUNT_EXTENSION
      ? {
          ...one,
          valueIdentifier: { ...one.valueIdentifier, extension: bare, system, value, assigner },
        }
      : one,
  );
  return { ...order, extension };
}

/**
 * The visit with its new account and number; a number that it had stays as `old`. One that leaves
 * its patient loses its key, under which that patient's next visit of this number is created.
 */
export function movedVisit(
  stored: NativeResource,
  { visit: number, newAccount, newNumber }: VisitMove,
  leavesPatient: boolean,
  release: Release,
): NativeResource {
  const change = (old: object): Encounter => {
    const visit = old as Encounter;
    let identifier = (visit.identifier ?? []).filter(
      ({ system }) => !leavesPatient || system !== KEY_SYSTEM,
    );
    const replace = (isFormer: (own: Identifier) => boolean, next: Identifier): void => {
      if (identifier.some((own) => own.use !== 'old' && isSameNumber(own, next))) return;
      const others = identifier.filter((own) => !isSameIdentifier(own, next));
      identifier = [
        next,
        ...others.map((own) => (isFormer(own) ? { ...own, use: 'old' as const } : own)),
      ];
    };
    if (newNumber) replace((own) => own.value === number?.value && !isAccount(own), newNumber);
    // A visit that has no number of its own is known by its account.
    const isKnownByAccount = identifier.some(isAccount);
    if (newAccount && isKnownByAccount) replace(isAccount, newAccount);
    const isUnder = visit.account?.some(
      (one) => one.identifier && isSameNumber(one.identifier, newAccount),
    );
    const account =
      newAccount && !isKnownByAccount && !isUnder ? [{ identifier: newAccount }] : visit.account;
    return { ...visit, identifier, account };
  };
  const context = { resolve: () => undefined, warn: () => {} };
  return updateWith(stored, change, release, context)?.resource ?? stored;
}

function accountsOf(stored: NativeResource, release: Release): Identifier[] {
  const { identifier = [], account = [] } = release.read(stored) as Encounter;
  const own = identifier.filter((one) => isAccount(one) && one.use !== 'old');
  return [...own, ...account.flatMap((one) => one.identifier ?? [])];
}

/** Among one patient's numbers, a bare one is the same as one with its value under an authority. */
function isSameNumber(own: Identifier, given: Identifier | undefined): boolean {
  if (own.value !== given?.value || !given) return false;
  return own.system === given.system || isBare(own) || isBare(given);
}

function extensionsOf({ extension = [] }: NativeResource): Extension[] {
  return extension as Extension[];
}
