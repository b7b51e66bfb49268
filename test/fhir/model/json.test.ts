import { expect } from 'chai';
import fc from 'fast-check';
import { decimal, parseFhir, stringifyFhir } from '../../../src/fhir/model/json.js';

describe('FHIR JSON', () => {
  it('keeps the digits of decimals, and leaves text that looks like one alone', () => {
    const text = '{"a":1.50,"b":[0.10,1e3,12345678901234567890,2],"c":"say \\":1.50,\\\\"}';
    expect(stringifyFhir(parseFhir(text))).to.equal(text);
  });

  it('reads a file that was saved with a byte-order mark', () => {
    for (const text of ['{"a":1}', '{"a":1.50}'])
      expect(stringifyFhir(parseFhir(`\uFEFF${text}`))).to.equal(text);
  });

  it('gives plain JSON.stringify the value of an exact decimal', () => {
    expect(JSON.stringify({ value: decimal('1.50') })).to.equal('{"value":1.5}');
  });

  it('reads and writes any JSON beside an exact decimal unchanged', () => {
    fc.assert(
      fc.property(fc.json(), (json) => {
        const text = `[1.0,${JSON.stringify(JSON.parse(json))}]`;
        expect(stringifyFhir(parseFhir(text))).to.equal(text);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
