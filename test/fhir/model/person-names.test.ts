import { expect } from 'chai';
import { areWhollyOtherNames } from '../../../src/fhir/model/person-names.js';

const named = (written: string) => {
  const [family, ...given] = written.split('^');
  return [{ family, given }];
};

describe('wholly other names', () => {
  for (const [ours, theirs, expected] of [
    ['Lee^Ann', 'Ray^Bob', true],
    ['Lee^A', 'Ray^A', true],
    ['Lee^Ann', 'Ray^Ann', false],
    ['Lee^Ann', 'ANN^LEE', false],
    ['Lee-Ray^Ann', 'Ray^A', false],
    ['Müller', 'MUELLER', false],
    ["O'Test", 'OTEST', false],
    ['試験^花子', 'シケン^ハナコ', false],
    ['試験^花子', '見本^太郎', true],
    ['試験花子', '試験^花子', false],
    ['Van Test', 'VANTEST', false],
    ['Lee^Ann', '', false],
  ] as const) {
    it(`${expected ? 'are' : 'are not'} ${ours} and ${theirs || 'no name'}`, () => {
      expect(areWhollyOtherNames(named(ours), named(theirs))).to.equal(expected);
    });
  }
});
