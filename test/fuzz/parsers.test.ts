import { expect } from 'chai';
import { type ParserName, PARSERS, trial } from './parsers.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 200);

describe('any bytes give a result or a named error', function () {
  this.timeout(30_000 + ROUNDS * 200);

  for (const name of Object.keys(PARSERS) as ParserName[]) {
    it(`from the parser of ${name}`, async () => {
      const rounds = name === 'times' ? ROUNDS * 25 : ROUNDS;
      let taken = 0;
      for (let seed = 0; seed < rounds; seed++) {
        const { run } = trial(name, seed);
        const isTaken = await run().catch((error: Error) => {
          throw new Error(`npm run fuzz -- ${name} 0 ${seed}: ${error.stack}`);
        });
        if (isTaken) taken++;
      }
      expect(taken).to.be.above(rounds / 4);
    });
  }
});
