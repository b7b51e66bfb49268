import { expect } from 'chai';
import { compareHeard } from './hub.js';

describe("the chaos run's checker of a hub", () => {
  const SCRIPT = ['SC/SC?', 'SC/IP', 'SC/CM'];
  for (const [heard, kinds] of [
    ['SC/SC SC/IP SC/CM', []],
    ['SC/IP SC/CM', []],
    ['SC/SC SC/CM', ['lost']],
    ['SC/IP SC/IP SC/CM', ['duplicates']],
    ['SC/IP XX/IP SC/CM', ['duplicates']],
    ['SC/CM SC/IP', ['reordered']],
  ] as const) {
    it(`finds [${kinds}] in ${heard}`, () => {
      expect(compareHeard(heard.split(' '), SCRIPT).map(([kind]) => kind)).to.eql(kinds);
    });
  }
});
