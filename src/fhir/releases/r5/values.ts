// The values that have another form in R5.
import { isSame, type JsonObject } from '../../model/json.js';
import { CORE, TERMINOLOGY } from '../code-systems.js';
import { asList, codeIn, conceptOf, inside, type Conversion } from '../engine/conversions.js';
import { crossVersionUrl, takeExtensions } from '../engine/cross-version.js';
import {
  append,
  items,
  label,
  lookUp,
  object,
  objects,
  set,
  take,
  text,
} from '../engine/loose-json.js';
import { convert, reshape } from '../engine/reshape.js';
import type { Rule } from '../engine/rule.js';

const wrapped = (key: string, values: unknown): JsonObject[] =>
  items(values).map((value) => ({ [key]: value }));

const unwrapped = (key: string, values: unknown): unknown[] =>
  objects(values).flatMap((value) => items(value[key]));

/** R4's concepts and references, as one list of CodeableReference. */
export function codeableReferences(concepts: string, references: string, name: string): Rule {
  return reshape({
    r4: [concepts, references],
    native: [name],
    write: (r4) => ({
      [name]: [...wrapped('concept', r4[concepts]), ...wrapped('reference', r4[references])],
    }),
    read: (r5) => ({
      [concepts]: unwrapped('concept', r5[name]),
      [references]: unwrapped('reference', r5[name]),
    }),
  });
}

export const REFERENCE_AS_CODEABLE: Conversion = {
  write: (reference) => ({ reference }),
  read: (value) => object(value).reference ?? { display: label(object(value).concept) },
};

export const NUMBER_AS_TEXT: Conversion = { write: String, read: Number };

const CODE_REFERENCE = crossVersionUrl('ServiceRequest.code', '5.0');

/** An order's `code` can point to a definition, which R4 holds in the extension. */
export const ORDER_CODE: Rule = {
  write(order) {
    const [found] = takeExtensions(
      order,
      ({ url, valueReference }) => url === CODE_REFERENCE && valueReference !== undefined,
    );
    if (found) order.code = { ...object(order.code), reference: found.valueReference };
  },
  read(order) {
    const { reference, ...code } = object(order.code);
    if (reference === undefined) return;
    set(order, 'code', code);
    append(order, 'extension', [{ url: CODE_REFERENCE, valueReference: reference }]);
  },
};

/** R5 requires each detail to answer a question, and R4's details name none. */
const ANY_DETAIL = { text: 'Order detail' };

export const DETAIL_AS_PARAMETER: Conversion = {
  write: (details) => [
    {
      parameter: items(details).map((value) => ({ code: ANY_DETAIL, valueCodeableConcept: value })),
    },
  ],
  read: (details) =>
    objects(unwrapped('parameter', details)).map((parameter) => {
      const { code, valueCodeableConcept } = parameter;
      if (valueCodeableConcept && isSame(code, ANY_DETAIL)) return valueCodeableConcept;
      // The question's code alone would turn "contrast: no" into "contrast".
      const coded = parameter.valueBoolean === false ? {} : object(valueCodeableConcept ?? code);
      return { ...coded, text: [label(code), answerOf(parameter)].filter(Boolean).join(': ') };
    }),
};

function answerOf(parameter: JsonObject): string | undefined {
  const amount = (quantity: unknown): string => {
    const { comparator, value, unit, code } = object(quantity);
    return [comparator, value, unit ?? code]
      .filter((part) => part !== undefined)
      .map(String)
      .join(' ');
  };
  const { valueBoolean, valueQuantity, valueRange, valueRatio, valuePeriod } = parameter;
  if (valueBoolean !== undefined) return valueBoolean ? 'yes' : 'no';
  if (valueQuantity) return amount(valueQuantity);
  if (valueRange) return `${amount(object(valueRange).low)} to ${amount(object(valueRange).high)}`;
  if (valueRatio) {
    return `${amount(object(valueRatio).numerator)} / ${amount(object(valueRatio).denominator)}`;
  }
  if (valuePeriod) return [object(valuePeriod).start, 'to', object(valuePeriod).end].join(' ');
  return text(parameter.valueString) ?? label(parameter.valueCodeableConcept);
}

export const INSTRUCTIONS: Conversion = {
  write: (instruction) => [{ instructionMarkdown: instruction }],
  read(instructions) {
    const lines = objects(instructions).map(({ instructionMarkdown, instructionReference }) => {
      const { display, reference } = object(instructionReference);
      return instructionMarkdown ?? display ?? reference;
    });
    return text(lines.filter(text).join('\n'));
  },
};

/** The builds after R5 split `asNeeded[x]` into a flag and a list of conditions. */
export const AS_NEEDED_AFTER_R5: Rule = {
  read(order) {
    const [asNeeded, conditions] = [take(order, 'asNeeded'), objects(take(order, 'asNeededFor'))];
    if (conditions.length > 1) {
      order.asNeededCodeableConcept = { text: conditions.map(label).join('; ') };
      const url = crossVersionUrl('ServiceRequest.asNeeded', '5.0');
      append(
        order,
        'extension',
        conditions.map((value) => ({ url, valueCodeableConcept: value })),
      );
    } else if (conditions.length === 1) {
      order.asNeededCodeableConcept = conditions[0];
    } else if (asNeeded !== undefined) {
      order.asNeededBoolean = asNeeded;
    }
  },
};

/** For Extension. */
export const NEW_VALUE_TYPES: Rule = {
  read(extension) {
    const { concept, reference } = object(take(extension, 'valueCodeableReference'));
    if (reference) extension.valueReference = reference;
    else if (concept) extension.valueCodeableConcept = concept;
    if (extension.valueInteger64) extension.valueString = take(extension, 'valueInteger64');
  },
};

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, min: 60e3, h: 3600e3 };

export const SAMPLE_INTERVAL = reshape({
  r4: ['period'],
  native: ['interval', 'intervalUnit'],
  write: ({ period }) => ({ interval: period, intervalUnit: 'ms' }),
  read({ interval, intervalUnit }) {
    if (intervalUnit === 'ms') return { period: interval };
    const factor = lookUp(MILLISECONDS, intervalUnit);
    return factor && interval !== undefined ? { period: Number(interval) * factor } : {};
  },
});

export const TELECOM_AS_CONTACT = convert(
  'telecom',
  { write: (telecom) => [{ telecom }], read: (contacts) => unwrapped('telecom', contacts) },
  'contact',
);

/** The organization's own numbers and addresses are contacts with no purpose and no name. */
export const ORGANIZATION_CONTACTS = reshape({
  r4: ['telecom', 'address', 'contact'],
  native: ['contact'],
  write({ telecom, address, contact }) {
    const [first, ...others] = wrapped('address', address);
    const named = objects(contact).map((party) => ({ ...party, name: items(party.name) }));
    return { contact: [{ telecom, ...first }, ...others, ...named] };
  },
  read({ contact }) {
    const own = objects(contact).filter(({ purpose, name }) => !purpose && !name);
    const named = objects(contact).filter((party) => !own.includes(party));
    return {
      telecom: unwrapped('telecom', own),
      address: unwrapped('address', own),
      contact: named.map((party) => ({ ...party, name: items(party.name)[0] })),
    };
  },
});

export const ENCOUNTER_REASON = reshape({
  r4: ['reasonCode', 'reasonReference'],
  native: ['reason'],
  write: ({ reasonCode, reasonReference }) => ({
    reason: [
      { value: [...wrapped('concept', reasonCode), ...wrapped('reference', reasonReference)] },
    ],
  }),
  read: ({ reason }) => ({
    reasonCode: unwrapped('concept', unwrapped('value', reason)),
    reasonReference: unwrapped('reference', unwrapped('value', reason)),
  }),
});

export const ADMISSION = reshape({
  r4: ['hospitalization'],
  native: ['admission', 'dietPreference', 'specialArrangement', 'specialCourtesy'],
  write({ hospitalization }) {
    const { dietPreference, specialArrangement, specialCourtesy, ...admission } =
      object(hospitalization);
    return { admission, dietPreference, specialArrangement, specialCourtesy };
  },
  read: ({ admission, ...needs }) => ({ hospitalization: { ...object(admission), ...needs } }),
});

const FUNCTIONS = `${TERMINOLOGY}provenance-participant-type`;

export const PARTICIPANTS = reshape({
  r4: ['recorder', 'asserter'],
  native: ['participant'],
  write: ({ recorder, asserter }) => ({
    participant: Object.entries({ author: recorder, informant: asserter })
      .filter(([, actor]) => actor)
      .map(([code, actor]) => ({ function: conceptOf(FUNCTIONS, code), actor })),
  }),
  read({ participant }) {
    const actor = (code: string): unknown =>
      objects(participant).find((party) => codeIn(party.function, FUNCTIONS) === code)?.actor;
    return { recorder: actor('author') ?? actor('enterer'), asserter: actor('informant') };
  },
});

export const EVIDENCE: Conversion = {
  write: (evidence) =>
    objects(evidence).flatMap(({ code, detail }) => [
      ...wrapped('concept', code),
      ...wrapped('reference', detail),
    ]),
  read: (evidence) =>
    objects(evidence).map(({ concept, reference }) => ({
      code: items(concept),
      detail: items(reference),
    })),
};

export const ATTESTER = asList({
  write: (party) => ({ mode: conceptOf(`${CORE}composition-attestation-mode`, 'official'), party }),
  read: inside('party').read,
});

export const DOCUMENT_CONTEXT = reshape({
  r4: ['context'],
  native: ['context', 'event', 'period', 'facilityType', 'practiceSetting'],
  write({ context }) {
    const { encounter, event, period, facilityType, practiceSetting } = object(context);
    return {
      context: encounter,
      event: wrapped('concept', event),
      period,
      facilityType,
      practiceSetting,
    };
  },
  read: ({ context, event, ...others }) => ({
    context: { encounter: context, event: unwrapped('concept', event), ...others },
  }),
});
