import type { Address, ContactPoint, HumanName } from 'fhir/r4.js';
import type { Component } from '../../../v2/write.js';
import { ADDRESS_TYPE, ADDRESS_USE, NAME_USE, TELECOM_SYSTEM } from '../../tables/people.js';
import { codeFor } from '../../tables/table.js';
import type { Writer } from '../writer.js';

/** The only form that XTN.1 allows before 2.5. */
const NORTH_AMERICAN =
  /^(?:\+?(1)[ .-]?)?\(?([2-9]\d\d)\)?[ .-]?(\d{3})[ .-]?(\d{4})(?: ?(?:x|ext\.? ?)(\d{1,5}))?$/i;

/** The names that say something: the legal one first, and former ones last. */
export function byStanding(names: readonly HumanName[] = []): HumanName[] {
  const rank = ({ use }: HumanName): number =>
    use === 'official' ? 0 : use === undefined || use === 'usual' ? 1 : 2;
  return names
    .filter(({ family, given, text }) => family || given?.length || text)
    .sort((a, b) => rank(a) - rank(b));
}

/** Family, given, further given, suffix and prefix, as in XPN and XCN. A text is not split. */
export function nameParts(name: HumanName | undefined): (string | undefined)[] {
  const { family, given = [], suffix, prefix, text } = name ?? {};
  const [first, ...further] = given;
  const surname = family ?? (first === undefined ? text : undefined);
  return [surname, first, further.join(' '), suffix?.join(' '), prefix?.join(' ')];
}

/** XPN. */
export function xpn(name: HumanName): Component[] {
  return [...nameParts(name), '', codeFor(NAME_USE, name.use)];
}

/** XAD. */
export function xad(address: Address): Component[] {
  const { line = [], city, state, postalCode, country, district, text } = address;
  const [street = city || postalCode ? undefined : text, ...further] = line;
  const type = codeFor(ADDRESS_USE, address.use) ?? codeFor(ADDRESS_TYPE, address.type);
  return [street, further.join(', '), city, state, postalCode, country, type, '', district];
}

/** XTN; undefined for what it cannot hold, such as a web address. */
export function xtn({ system, use, value }: ContactPoint, w: Writer): Component[] | undefined {
  if (!value || system === 'url') return undefined;
  if (system === 'email') return ['', 'NET', 'Internet', value];
  const isMobile = use === 'mobile' || system === 'sms';
  const equipment = isMobile ? 'CP' : (codeFor(TELECOM_SYSTEM, system) ?? 'PH');
  const purpose = use === 'work' ? 'WPN' : use === 'home' ? 'PRN' : undefined;

  const [, country, area, exchange, line, extension] = NORTH_AMERICAN.exec(value) ?? [];
  const parts = area ? [country, area, `${exchange}${line}`, extension] : ['', '', '', ''];
  const start = [purpose, equipment, '', ...parts];
  if (w.since('2.6')) return ['', ...start, '', '', '', area ? '' : value];
  if (w.since('2.5')) return [value, ...start];
  if (!area) return ['', ...start, value];
  const tn = `${country ? '1 ' : ''}(${area})${exchange}-${line}${extension ? `X${extension}` : ''}`;
  return [tn, ...start];
}

export function xtnAll(points: readonly ContactPoint[] | undefined, w: Writer): Component[][] {
  return (points ?? [])
    .filter(({ use }) => use !== 'old')
    .map((point) => xtn(point, w))
    .filter((components) => components !== undefined);
}
