import { expect } from 'chai';
import { CLEAN } from '../model/checker.js';
import { gatewayFixture } from '../support/gateway.js';
import { startTestSandbox } from '../support/sandbox.js';
import { runChaos } from './run.js';

const setting = (name: string, usual: number) => Number(process.env[`CHAOS_${name}`] ?? usual);
const [seed, messages, faults] = [
  setting('SEED', 1),
  setting('MESSAGES', 800),
  setting('FAULTS', 11),
];

describe('two gateways under chaos', function () {
  this.timeout(3_600_000);
  const { keep } = gatewayFixture();
  const sandbox = async () => keep(await startTestSandbox()).url;

  it(`lose, duplicate and reorder none of ${messages} messages through ${faults} faults`, async () => {
    const { findings, figures } = await runChaos({
      fhirUrl: await sandbox(),
      seed,
      messages,
      faults,
    });
    console.log(JSON.stringify(figures));
    expect(findings).to.eql(CLEAN);
  });

  for (const [without, finding] of [
    ['ordering', 'reordered'],
    ['duplicate-guard', 'duplicates'],
  ] as const) {
    it(`are caught by the checker without the ${without}`, async () => {
      const { findings } = await runChaos({
        fhirUrl: await sandbox(),
        seed,
        messages: 400,
        faults: 0,
        without,
      });
      expect(findings[finding]).to.not.be.empty;
    });
  }
});
