import type { Context } from './context.js';

/** A few countries, as ISO 3166 codes of two letters, with the other ways that senders write them. */
export class Countries {
  readonly #codes: string[];
  readonly #spellings: ReadonlySet<string>;
  readonly #zones = new Map<string, boolean | undefined>();

  constructor(countries: Readonly<Record<string, string>>) {
    this.#codes = Object.keys(countries);
    this.#spellings = new Set([...this.#codes, ...Object.values(countries).join(' ').split(' ')]);
  }

  /** Whether a country, as a code or a name, is one of them. Undefined if it is empty. */
  has(country: string): boolean | undefined {
    const letters = country.toUpperCase().replace(/\P{L}/gu, '');
    return letters ? this.#spellings.has(letters) : undefined;
  }

  /** Whether the sender is in one of them, by MSH-17, else by the feed's zone. Undefined if unknown. */
  hasSender({ message, feed }: Context): boolean | undefined {
    return (
      this.has(message.header.text(17)) ??
      (feed.timezone ? this.#hasZone(feed.timezone) : undefined)
    );
  }

  #hasZone(timeZone: string): boolean | undefined {
    if (!this.#zones.has(timeZone)) {
      // `UTC` and `-05:00` name no place.
      const isPlace = /^(?!Etc\/)\w+\//.test(timeZone);
      const name =
        isPlace && new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
      this.#zones.set(timeZone, name ? this.#codes.flatMap(zonesOf).includes(name) : undefined);
    }
    return this.#zones.get(timeZone);
  }
}

function zonesOf(country: string): string[] {
  // Node has had this as a property, and has it as a method from version 24.
  const locale: Intl.Locale & { timeZones?: string[]; getTimeZones?: () => string[] } =
    new Intl.Locale(`und-${country}`);
  return locale.getTimeZones?.() ?? locale.timeZones ?? [];
}

const US = {
  US: 'USA UNITEDSTATES UNITEDSTATESOFAMERICA',
  PR: 'PRI PUERTORICO',
  GU: 'GUM GUAM',
  VI: 'VIR',
};

/** Where a social security number and an NPI are those of the United States. */
export const UNITED_STATES = new Countries(US);

/** Where the house number stands before the street. */
export const NUMBER_BEFORE_STREET = new Countries({
  ...US,
  CA: 'CAN CANADA',
  GB: 'GBR UK UNITEDKINGDOM ENGLAND SCOTLAND WALES NORTHERNIRELAND',
  IE: 'IRL IRELAND',
  FR: 'FRA F FRANCE',
  LU: 'LUX LUXEMBOURG',
  AU: 'AUS AUSTRALIA',
  NZ: 'NZL NEWZEALAND',
  ZA: 'ZAF SOUTHAFRICA',
  IN: 'IND INDIA',
  PK: 'PAK PAKISTAN',
  SG: 'SGP SINGAPORE',
  MY: 'MYS MALAYSIA',
  PH: 'PHL PHILIPPINES',
  HK: 'HKG HONGKONG',
  TH: 'THA THAILAND',
  VN: 'VNM VIETNAM',
});
