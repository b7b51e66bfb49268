// Where on the body: a site, and its side or other modifiers.
import type { CodeableConcept, Coding } from 'fhir/r4.js';
import { followAll } from '../../../fhir/model/order-graph.js';
import { SNOMED, tableSystem } from '../../coding-systems.js';
import { conceptWords, joined, nameOf } from '../datatypes/words.js';
import { CORE_EXTENSION, extensionsOf, ownExtensions } from '../extensions.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';

export interface Site {
  place?: CodeableConcept;
  modifiers: CodeableConcept[];
}

/** Left, right and both, in SNOMED CT. */
const SIDES = new Set(['7771000', '24028007', '51440002']);

/** The order's body sites. An entry that is only a side belongs to the site before it. */
export function sitesOfOrder(w: Writer): Site[] {
  const { order } = w.graph;
  const sites: Site[] = [];
  for (const concept of order.bodySite ?? []) {
    const site = siteOf(concept, w);
    const last = sites.at(-1);
    if (last && !site.place) last.modifiers.push(...site.modifiers);
    else sites.push(site);
  }
  return [
    ...sites,
    ...structuresOf(order, 'procedure-targetBodyStructure', w),
    ...structuresOf(order, 'bodySite', w),
  ];
}

/** A side may come as a further coding, in the gateway's extension, or in a BodyStructure. */
export function siteOf(concept: CodeableConcept | undefined, w: Writer): Site {
  const codings = concept?.coding ?? [];
  const sides = codings.filter(isSide);
  const others = codings.filter((coding) => !isSide(coding));
  const kept = ownExtensions(concept, 'site-modifier').flatMap(
    (one) => one.valueCodeableConcept ?? [],
  );
  const modifiers = [...kept, ...sides.map((side) => ({ coding: [side] }))];
  const [structure] = structuresOf(concept, 'bodySite', w);
  if (structure?.place) w.remark(`Body site: ${conceptWords(structure.place)}`);
  modifiers.push(...(structure?.modifiers ?? []));

  let text = concept?.text;
  // Mapping to FHIR writes `Knee, Left` for those who do not know its extension.
  const suffix = `, ${nameOf(kept[0])}`;
  if (text && kept[0] && text.endsWith(suffix)) {
    w.written.add(text);
    text = text.slice(0, -suffix.length);
  }
  const isOnlySide =
    others.length === 0 && modifiers.some((one) => nameOf(one) === (text ?? nameOf(one)));
  const hasPlace = !isOnlySide && (others.length > 0 || Boolean(text));
  return { place: hasPlace ? { coding: others, text } : undefined, modifiers };
}

export function siteWords({ place, modifiers }: Site): string {
  return joined(...[place, ...modifiers].map(conceptWords));
}

function isSide({ system, code = '' }: Coding): boolean {
  return system === tableSystem('0495') || (system === SNOMED && SIDES.has(code));
}

function structuresOf(
  element: CodeableConcept | undefined | Writer['graph']['order'],
  name: string,
  w: Writer,
): Site[] {
  const links = extensionsOf(element, CORE_EXTENSION + name).flatMap(
    (one) => one.valueReference ?? [],
  );
  return followAll(w.graph, links, 'BodyStructure')
    .filter((structure) => isPatientsOwn(structure, [structure.patient], w))
    .map(({ location, locationQualifier = [], description }) => {
      if (description) w.remark(`Body site: ${description}`);
      return { place: location, modifiers: [...locationQualifier] };
    });
}
