import type { Address, ContactPoint, HumanName } from 'fhir/r4.js';
import type { Component, Field } from '../../../v2/write.js';
import { ADDRESS_TYPE, ADDRESS_USE, NAME_USE, TELECOM_SYSTEM } from '../../tables/people.js';
import { codeFor, table } from '../../tables/table.js';
import { CORE_EXTENSION, extensionOf } from '../extensions.js';
import type { Writer } from '../writer.js';

/** The only form that XTN.1 allows before 2.5. */
const NORTH_AMERICAN =
  /^(?:\+?(1)[ .-]?)?\(?([2-9]\d\d)\)?[ .-]?(\d{3})[ .-]?(\d{4})(?: ?(?:x|ext\.? ?)(\d{1,5}))?$/i;

/** Table 4000, by the code of FHIR's extension. */
const REPRESENTATION = table<string>({ I: 'IDE', P: 'SYL', A: 'ABC' });

/** The names that say something: the legal one first, and former ones last. */
export function byStanding(names: readonly HumanName[] | undefined, w: Writer): HumanName[] {
  const rank = (name: HumanName): number => {
    const use = useOf(name, w);
    if (use === 'official') return 0;
    return use === undefined || use === 'usual' ? 1 : use === 'old' ? 3 : 2;
  };
  return (names ?? [])
    .filter(({ family, given, text }) => family || given?.length || text)
    .sort((a, b) => rank(a) - rank(b));
}

function useOf({ use, period }: HumanName, w: Writer): HumanName['use'] {
  return use !== 'maiden' && w.hasEnded(period) ? 'old' : use;
}

/** Table 0200. Its codes for a former and a temporary name are of 2.7; before, each is an alias. */
export function nameType(name: HumanName | undefined, w: Writer): string | undefined {
  const code = name && codeFor(NAME_USE, useOf(name, w));
  return code && code.length > 1 && !w.since('2.7') ? 'A' : code;
}

/** Whether a name is in ideographs, spelled as it is spoken, or in an alphabet. */
export function representation(name: HumanName | undefined): string | undefined {
  const extension = extensionOf(name, `${CORE_EXTENSION}iso21090-EN-representation`);
  return codeFor(REPRESENTATION, extension?.valueCode);
}

/** The addresses or numbers that are still in use. A receiver would take any other for current. */
export function inUse<T extends Address | ContactPoint>(
  items: readonly T[] | undefined,
  w: Writer,
): T[] {
  return (items ?? []).filter((item) => {
    const isVoid = item.use === 'old' || w.hasEnded(item.period);
    if (isVoid) w.leaveOut(item, 'is no longer in use');
    return !isVoid;
  });
}

/** Family, given, further given, suffix and prefix, as in XPN and XCN. A text is not split. */
export function nameParts(name: HumanName | undefined): (string | undefined)[] {
  const { family, given = [], suffix, prefix, text } = name ?? {};
  const [first, ...further] = given;
  const surname = family ?? (first === undefined ? text : undefined);
  return [surname, first, further.join(' '), suffix?.join(' '), prefix?.join(' ')];
}

/** XPN. */
export function xpn(name: HumanName, w: Writer): Component[] {
  return [...nameParts(name), '', nameType(name, w), representation(name)];
}

/** XAD. */
export function xad(address: Address): Component[] {
  const { line = [], city, state, postalCode, country, district, text } = address;
  const [street = city || postalCode ? undefined : text, ...further] = line;
  const type = codeFor(ADDRESS_USE, address.use) ?? codeFor(ADDRESS_TYPE, address.type);
  return [street, further.join(', '), city, state, postalCode, country, type, '', district];
}

/** The addresses in use. */
export function xadAll(
  addresses: readonly Address[] | undefined,
  w: Writer,
  limit = Infinity,
): Field {
  return w.repeatUpTo(limit, inUse(addresses, w), xad);
}

/** XTN; undefined for what it cannot hold, such as a web address. */
export function xtn(point: ContactPoint, w: Writer): Component[] | undefined {
  const { system, use } = point;
  const value = system === 'url' ? undefined : point.value;
  if (!value) return undefined;
  if (system === 'email') return ['', 'NET', 'Internet', value];
  const isMobile = use === 'mobile' || system === 'sms';
  const equipment = isMobile ? 'CP' : (codeFor(TELECOM_SYSTEM, system) ?? 'PH');
  const purpose = use === 'work' ? 'WPN' : use === 'home' ? 'PRN' : undefined;

  const [, country, area, exchange, line, extension] = NORTH_AMERICAN.exec(value) ?? [];
  const parts = area ? [country, area, `${exchange}${line}`, extension] : ['', '', '', ''];
  const start = [purpose, equipment, '', ...parts];
  if (w.since('2.6') || w.isLoi) return ['', ...start, '', '', '', area ? '' : value];
  if (w.since('2.5')) return [value, ...start];
  if (!area) return ['', ...start, value];
  const tn = `${country ? '1 ' : ''}(${area})${exchange}-${line}${extension ? `X${extension}` : ''}`;
  return [tn, ...start];
}

export function xtnAll(
  points: readonly ContactPoint[] | undefined,
  w: Writer,
  limit = Infinity,
): Field {
  return w.repeatUpTo(limit, inUse(points, w), (point) => xtn(point, w));
}

/** For the pairs of fields, such as PID-13 and PID-14, that keep home and work apart. */
export function homeAndWork(points: readonly ContactPoint[] = [], w: Writer): [Field, Field] {
  const work = points.filter(({ use }) => use === 'work');
  const home = points.filter(({ use }) => use !== 'work');
  return [xtnAll(home, w), xtnAll(work, w)];
}
