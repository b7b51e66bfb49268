import type { Extension, HumanName } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { NAME_USE } from '../../tables/people.js';
import { table } from '../../tables/table.js';
import type { Context } from '../context.js';
import { HL7_EXTENSION, list } from '../elements.js';
import { period } from './time.js';

/** Where a data type keeps the parts of a name. Given names, suffix, prefix and degree follow `family`. */
interface Layout {
  family: number;
  type: number;
  representation: number;
  from: number;
  profession: number;
}

const XPN: Layout = { family: 1, type: 7, representation: 8, from: 12, profession: 14 };
const XCN: Layout = { family: 2, type: 10, representation: 15, from: 19, profession: 21 };

/** Table 4000: Japanese names come both in ideographs and as they are spoken. */
const REPRESENTATION = table<string>({ I: 'IDE', P: 'SYL', A: 'ABC' });

/** XPN. */
export function personName(context: Context, xpn: Value): HumanName | undefined {
  return humanName(context, xpn, XPN);
}

/** The name in an XCN or CNN. */
export function providerName(context: Context, xcn: Value): HumanName | undefined {
  return humanName(context, xcn, XCN);
}

function humanName(context: Context, value: Value, at: Layout): HumanName | undefined {
  const family = surname(value.component(at.family));
  const given = list(value.part(at.family + 1), value.part(at.family + 2));
  if (!family && !given) return undefined;
  return {
    extension: representation(value.part(at.representation)),
    use: NAME_USE.get(context.code(value.component(at.type))),
    family,
    given,
    prefix: list(value.part(at.family + 4)),
    suffix: list(value.part(at.family + 3), value.part(at.family + 5), value.part(at.profession)),
    period: period(context, value.component(at.from), value.component(at.from + 1)),
  };
}

/** FN. Some senders fill only its parts: own prefix and surname, then the partner's. */
function surname(fn: Value): string | undefined {
  if (fn.raw === '') return undefined;
  return fn.text || list(fn.part(2), fn.part(3), fn.part(4), fn.part(5))?.join(' ');
}

function representation(code: string): Extension[] | undefined {
  const valueCode = REPRESENTATION.get(code);
  return valueCode ? [{ url: `${HL7_EXTENSION}iso21090-EN-representation`, valueCode }] : undefined;
}

export function displayName(name: HumanName | undefined): string | undefined {
  if (!name?.given) return name?.family;
  const given = name.given.join(' ');
  return name.family ? `${given} ${name.family}` : given;
}
