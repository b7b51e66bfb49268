import { expect } from 'chai';
import fc from 'fast-check';
import * as time from '../../src/v2/time.js';

const toFhir = (text: string, zone = 'UTC') => time.toFhirDateTime(time.parseTime(text)!, zone);

describe('times', () => {
  for (const [text, zone, expected] of [
    ['20140912220000', 'America/Chicago', '2014-09-12T22:00:00-05:00'],
    ['20140112220000', 'America/Chicago', '2014-01-12T22:00:00-06:00'],
    ['20140912220000', 'UTC', '2014-09-12T22:00:00+00:00'],
    ['20140912220000', '-03:30', '2014-09-12T22:00:00-03:30'],
    ['2014091222', 'Asia/Kathmandu', '2014-09-12T22:00:00+05:45'],
    ['20140912220000.250+0900', 'America/Chicago', '2014-09-12T22:00:00.250+09:00'],
    ['201409122200-0000', 'Asia/Tokyo', '2014-09-12T22:00:00+00:00'],
    ['20241231240000', 'UTC', '2025-01-01T00:00:00+00:00'],
    ['20000229-0500', 'Asia/Tokyo', '2000-02-29'],
    ['201409', 'UTC', '2014-09'],
    ['2014', 'UTC', '2014'],
    // Around the changes of the clock: skipped, just after, twice, just after.
    ['202403100230', 'America/Chicago', '2024-03-10T02:30:00-06:00'],
    ['202403100300', 'America/Chicago', '2024-03-10T03:00:00-05:00'],
    ['202411030130', 'America/Chicago', '2024-11-03T01:30:00-05:00'],
    ['202411030200', 'America/Chicago', '2024-11-03T02:00:00-06:00'],
  ]) {
    it(`reads ${text} in ${zone}`, () => expect(toFhir(text, zone)).to.equal(expected));
  }

  it('detects what is malformed or never happened', () => {
    const impossible = '20230229 19000229 20240431 20241301 20240100 00000000 2024010125';
    const malformed = '202401011260 202401012401 20240101+1500 2024011 01/02/2024 2024010112.5 ""';
    for (const text of `${impossible} ${malformed}`.split(' ')) {
      expect(time.parseTime(text), text).to.equal(undefined);
    }
  });

  it('makes instants and times of day', () => {
    const instant = time.toFhirInstant(time.parseTime('202407')!, 'Europe/Berlin');
    expect(instant).to.equal('2024-07-01T00:00:00+02:00');
    expect(['0830', '2561'].map(time.toFhirTime)).to.eql(['08:30:00', undefined]);
    expect(time.fromFhirTime('08:30:00')).to.equal('083000');
  });

  it('writes a FHIR time with its offset and precision, or in a zone', () => {
    for (const text of ['2014', '201409', '20140912', '20140912220000.25-0330']) {
      expect(time.fromFhirDateTime(toFhir(text))).to.equal(text);
    }
    const value = '2024-01-01T03:00:00.123456Z';
    expect(time.fromFhirDateTime(value)).to.equal('20240101030000.1234+0000');
    expect(time.fromFhirDateTime(value, 'America/Chicago')).to.equal('20231231210000.1234-0600');
    expect(time.fromFhirDateTime('2024-01-01', 'America/Chicago')).to.equal('20240101');
    expect(time.fromFhirDateTime('2023-02-29')).to.equal(undefined);
  });

  it("shows each moment as the zone's clock does", () => {
    const zones = ['America/St_Johns', 'Australia/Lord_Howe', 'Europe/London'];
    const seconds = fc.noBias(fc.integer({ min: 0, max: 2_000_000_000 }));
    const property = fc.property(fc.constantFrom(...zones), seconds, (timeZone, second) => {
      const stamp = time.formatTimestamp(second * 1000, timeZone);
      const clock = new Date(second * 1000).toLocaleString('sv', { timeZone });
      expect(stamp.slice(0, 14)).to.equal(clock.replace(/\D/g, ''));
      expect(Date.parse(toFhir(stamp))).to.equal(second * 1000);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('knows a zone from a typing error', () => {
    expect(['Europe/Oslo', '+05:30', 'Europe/Olso'].map(time.isZone)).to.eql([true, true, false]);
  });
});
