// What one version of a report makes of the report's Observations.
import type { Observation } from 'fhir/r4.js';
import { isJsonObject } from '../../model/json.js';
import type { Draft } from '../../model/order-message.js';
import type { ResultDraft } from '../../model/result-message.js';
import { completed } from '../../resources/drafts.js';
import { keyIdentifier } from '../../resources/keys.js';
import { elementOf, mergeDraft } from '../../resources/merge.js';
import { observationKey, resultId } from '../keys.js';

export interface ObservationState {
  /** Its reference on the server, or the `fullUrl` of its draft. */
  url: string;
  resource: Observation;
  /** It is in the report's `result`. A deleted one is not. */
  isListed: boolean;
  isTouched?: boolean;
}

/** An OBX restates these, so a corrected value does not keep the old one's flag or note. */
const RESTATED = new Set([
  'value[x]',
  'component',
  'dataAbsentReason',
  'interpretation',
  'referenceRange',
  'note',
]);

/** The Observations of one report, by key. */
export class Observations {
  constructor(
    private readonly reportKey: string,
    readonly byKey: Map<string, ObservationState>,
  ) {}

  /** Those of one result, in the order of their OBXs. */
  of(id: string): ObservationState[] {
    const states: ObservationState[] = [];
    for (;;) {
      const state = this.byKey.get(observationKey(this.reportKey, id, states.length));
      if (!state) return states;
      states.push(state);
    }
  }

  listed(): ObservationState[] {
    return [...this.byKey.values()].filter(({ isListed }) => isListed);
  }

  /** Applies one result, and gives the Observations that now stand for it. */
  apply(result: ResultDraft): ObservationState[] {
    const id = resultId(result.key);
    const stored = this.of(id);
    if (result.statusOnly && stored.length > 0) {
      const listed = stored.filter(({ isListed }) => isListed);
      for (const state of listed) this.setStatus(state, result.status, !result.deleted);
      return listed;
    }
    for (const state of stored.slice(result.observations.length)) this.remove(state);
    return result.observations.map((draft, index) => {
      const key = observationKey(this.reportKey, id, index);
      const keyed = completed(draft, [keyIdentifier(key)], undefined);
      const old = stored[index];
      const state: ObservationState = {
        url: old?.url ?? draft.fullUrl,
        resource: old ? restated(old.resource, keyed) : keyed.resource,
        isListed: !result.deleted,
        isTouched: true,
      };
      this.byKey.set(key, state);
      return state;
    });
  }

  /** As OBX-11 D. The Observation stays on the server, in error, for those who have seen it. */
  remove(state: ObservationState): void {
    this.setStatus(state, 'entered-in-error', false);
  }

  setStatus(state: ObservationState, status: Observation['status'], isListed = true): void {
    Object.assign(state, { resource: { ...state.resource, status }, isListed, isTouched: true });
  }
}

function restated(old: Observation, draft: Draft<Observation>): Observation {
  const kept = Object.entries(old).filter(([name]) => !RESTATED.has(elementOf(name)));
  const merged = mergeDraft(Object.fromEntries(kept) as unknown as Observation, draft, (element) =>
    element === 'subject' ? 'fill' : 'overwrite',
  );
  // A corrected result that is sent again as F, or with no OBX-11, is still a corrected one.
  const isRestatement = merged.status === 'final' || merged.status === 'unknown';
  const wasFinal = ['final', 'corrected', 'amended'].includes(old.status);
  if (isRestatement && wasFinal && readingOf(merged) === readingOf(old)) merged.status = old.status;
  return merged;
}

/** What a reader of the result sees, as a text that is the same after a trip to the server. */
export function readingOf(observation: Observation): string {
  const { interpretation, referenceRange, note, component } = observation;
  return canonical([
    valueOf(observation),
    component?.map(valueOf),
    interpretation?.map(({ coding, text }) => coding?.[0]?.code ?? text),
    referenceRange?.map(({ text }) => text),
    note?.map(({ text }) => text),
  ]);
}

function valueOf(holder: object): unknown {
  return Object.entries(holder).find(([name]) => name.startsWith('value'))?.[1];
}

function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isJsonObject(value)) return JSON.stringify(value) ?? '';
  const names = Object.keys(value).filter((name) => value[name] !== undefined);
  return `{${names
    .sort()
    .map((name) => `${name}:${canonical(value[name])}`)
    .join()}}`;
}
