// A result's OBX. The fields that it has in common with an order's are in segments/observation.ts.
import type { Extension, Observation, ObservationReferenceRange, Reference } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { Draft } from '../../../fhir/model/order-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import { table } from '../../tables/table.js';
import type { Context } from '../context.js';
import { hl7Concept } from '../datatypes/coded.js';
import { entityIdentifier, identifier } from '../datatypes/identifier.js';
import { namedOrganization } from '../datatypes/organization.js';
import { practitioner } from '../datatypes/practitioner.js';
import { parseNumber, withUnits } from '../datatypes/quantity.js';
import { dateTime } from '../datatypes/time.js';
import { concat, each, list, one } from '../elements.js';
import type { ObservationGroup } from '../groups.js';
import { mapObservations } from '../segments/observation.js';

/** Why an Observation of each status has no value, in data-absent-reason. */
const ABSENT_REASON = table<string>({
  registered: 'temp-unknown',
  cancelled: 'not-performed',
  'entered-in-error': 'error',
});

const NUMBER = '([+-]?(?:\\d+\\.?\\d*|\\.\\d+))';
const BETWEEN = new RegExp(`^${NUMBER} ?(?:-|to) ?${NUMBER}$`);
const BOUND = new RegExp(`^([<>])=? ?${NUMBER}$`);

/** What the results of one report have in common. */
export interface ResultSetting {
  /** A code of observation-category. */
  category: string | undefined;
  /** The time of those that give none. */
  effective: string | undefined;
  specimen: Reference | undefined;
}

/** `text` stands for OBX-5, where that is one of several lines. */
export function obxToObservation(
  context: Context,
  group: ObservationGroup,
  { category, effective, specimen }: ResultSetting,
  text?: string,
): Draft<Observation> | undefined {
  const { obx } = group;
  const [part] = mapObservations(context, [group], { keyPrefix: '', effective, specimen });
  if (part?.resource.resourceType !== 'Observation') return undefined;
  const { resource, fullUrl } = part;
  resource.extension = concat(resource.extension, extensions(context, obx));
  resource.category = category ? [hl7Concept('observation-category', category)] : undefined;
  resource.encounter = context.encounter;
  resource.performer = concat(
    resource.performer,
    list(obx.rawField(23) === '' ? one(context, obx, 15, producer) : undefined),
    each(context, obx, 25, practitioner),
  );
  const device = one(context, obx, 18, entityIdentifier);
  if (device) resource.device = { identifier: device, display: device.value };
  if (text) resource.valueString = text;

  const [range] = resource.referenceRange ?? [];
  if (range?.text) Object.assign(range, bounds(context, range.text, obx.field(6)));
  if (!hasValue(resource)) {
    const reason = ABSENT_REASON.get(resource.status) ?? 'unknown';
    resource.dataAbsentReason ??= hl7Concept('data-absent-reason', reason);
  }
  return { fullUrl, resource };
}

/** OBX-4, or OBR-26.2, which has as subcomponents what OBX-4 has as components. */
export function subId(value: Value): string {
  if (value.raw === '') return '';
  const parts = Array.from({ length: value.partCount }, (_, index) => value.whole(index + 1));
  while (parts.at(-1) === '') parts.pop();
  return parts.join('^');
}

function hasValue(observation: Observation): boolean {
  for (const name in observation) if (name.startsWith('value')) return true;
  return observation.component !== undefined;
}

function extensions(context: Context, obx: Segment): Extension[] | undefined {
  const valueString = subId(obx.field(4));
  const valueDateTime = one(context, obx, 19, dateTime);
  return list<Extension>(
    valueString && { url: `${EXTENSION_BASE}sub-id`, valueString },
    valueDateTime && { url: `${EXTENSION_BASE}analysis-time`, valueDateTime },
  );
}

/** OBX-15: the laboratory, as a code. */
function producer(context: Context, cwe: Value): Reference | undefined {
  const code = cwe.token(1);
  const id = code ? identifier(context, code, { namespace: cwe.part(3) }, '') : undefined;
  return namedOrganization(context, cwe.whole(2), id)?.reference;
}

/** The limits of a plain `a-b`, `a to b`, `<b` or `>a`. Any other range is only its text. */
function bounds(context: Context, text: string, units: Value): ObservationReferenceRange {
  const [, sign, limit] = BOUND.exec(text) ?? [];
  const [, from, to] = BETWEEN.exec(text) ?? [];
  const low = parseNumber((sign === '>' ? limit : from) ?? '');
  const high = parseNumber((sign === '<' ? limit : to) ?? '');
  if (Number(low) > Number(high)) return {};
  return {
    low: low === undefined ? undefined : withUnits(context, low, units),
    high: high === undefined ? undefined : withUnits(context, high, units),
  };
}
