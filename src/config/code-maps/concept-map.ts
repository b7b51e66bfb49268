import { z } from 'zod';
import { BadValue, formatPath } from '../faults.js';
import type { Entry } from './entry.js';

const code = z.string().trim().optional();

const target = z.object({
  code,
  display: z.string().optional(),
  /** DSTU2 has no groups, and names the system here. */
  codeSystem: code,
  equivalence: code,
  /** R5's name for `equivalence`. */
  relationship: code,
  dependsOn: z.array(z.unknown()).optional(),
});

const elements = z.array(z.object({ code, target: z.array(target).default([]) })).default([]);

const conceptMap = z.object({
  resourceType: z.literal('ConceptMap'),
  group: z.array(z.object({ target: code, element: elements })).default([]),
  element: elements,
});

const NO_TRANSLATION = ['unmatched', 'disjoint', 'not-related-to'];
const SAME_MEANING = ['equal', 'equivalent'];

/** The translations in a ConceptMap of any release, DSTU2 to R5. */
export function readConceptMap(text: string): Entry[] {
  const { data, error } = conceptMap.safeParse(parseJson(text));
  if (!data) {
    const where = formatPath(error.issues[0]?.path ?? []) || 'resourceType';
    throw new BadValue(`it is not a FHIR ConceptMap; check its ${where}`);
  }
  return [
    ...data.group.flatMap(({ element, target }, index) =>
      entriesOf(element, `group[${index}].`, target),
    ),
    ...entriesOf(data.element, ''),
  ];
}

function entriesOf(list: z.output<typeof elements>, path: string, system?: string): Entry[] {
  return list.flatMap(({ code: from, target: targets }, index) => {
    const place = `${path}element[${index}]`;
    const usable = targets.filter((item) => !NO_TRANSLATION.includes(relationOf(item)));
    const exact = usable.filter((item) => SAME_MEANING.includes(relationOf(item)));
    return (exact.length > 0 ? exact : usable).flatMap((item): Entry[] => {
      if (!from || !item.code) throw new BadValue(`${place} or its target has no code`);
      if (item.dependsOn?.length) {
        throw new BadValue(`${place} has a dependsOn, which a code map cannot test; use a hook`);
      }
      // From R5 on, a system can end in `|version`.
      const uri = (item.codeSystem ?? system)?.split('|')[0];
      const targetPlace = `${place}.target[${targets.indexOf(item)}]`;
      return [{ from, code: item.code, system: uri, display: item.display, place: targetPlace }];
    });
  });
}

function relationOf({ equivalence, relationship }: z.output<typeof target>): string {
  return equivalence ?? relationship ?? '';
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const [, offset] = /position (\d+)/.exec(message) ?? [];
    const line = text.slice(0, Number(offset)).split('\n').length;
    const where = offset ? `at line ${line}` : `(${message.replace(/\s+/g, ' ')})`;
    throw new BadValue(`it is not valid JSON ${where}`);
  }
}
