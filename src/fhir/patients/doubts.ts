// What an operator is told about a patient who may not be the one on record.
import type { Patient } from 'fhir/r4.js';
import type { SharedDraft } from '../model/order-message.js';
import { referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import type { Warning } from '../resources/errors.js';
import { identifiersOf } from '../resources/loaded.js';
import { conflictOf, describeName, type Contradiction } from './demographics.js';
import { demographicsOf } from './identity.js';

/** The end of a sentence that starts with the message's patient. */
export function describeConflict(given: Patient, stored: NativeResource): string {
  const theirs = demographicsOf(stored);
  const matches = `matches ${referenceTo(stored)}`;
  if (conflictOf(given, theirs) === 'birthDate') return `${matches}, born ${theirs.birthDate}`;
  return (
    `is named ${describeName(given.name)} but ${matches}, named ${describeName(theirs.name)}, ` +
    'and no birth date confirms that'
  );
}

export function contradictionWarning(
  contradicts: readonly Contradiction[],
  given: Patient,
  stored: NativeResource,
): Warning {
  const theirs = demographicsOf(stored);
  const facts = contradicts.map((fact) =>
    fact === 'name'
      ? `the name ${describeName(theirs.name)}, not ${describeName(given.name)}`
      : `the sex ${theirs.gender}, not ${given.gender}`,
  );
  const advice = "it was left so; correct it there, or set the feed's patients.update";
  return { text: `${referenceTo(stored)} has ${facts.join(', and ')}; ${advice}` };
}

/** For a new patient: a doubt for each other system in which somebody has their number and birth date. */
export function namesakeDoubts(subject: SharedDraft, namesakes: NativeResource[]): Warning[] {
  const { birthDate } = subject.resource as Patient;
  const twins = namesakes.filter((other) => birthDate && other.birthDate === birthDate);
  return twins.flatMap((other) =>
    subject.identity.flatMap(({ system, value }) =>
      identifiersOf(other)
        .filter((theirs) => theirs.value === value)
        .map((theirs) => ({
          text:
            `a new patient has the record number "${value}" in ${system}, and ` +
            `${referenceTo(other)} has it in ${theirs.system ?? 'no system'}, with the same ` +
            "birth date; if the two systems are one, say so in the feeds' identifierSystems, " +
            'and merge the two patients',
          doubt: {
            cause: 'same-record-number',
            subject: [system, theirs.system].sort().join(' '),
            once: true,
          },
        })),
    ),
  );
}
