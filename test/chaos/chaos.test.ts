import { expect } from 'chai';
import { CLEAN } from '../model/checker.js';
import { gatewayFixture } from '../support/gateway.js';
import { startTestSandbox } from '../support/sandbox.js';
import { FAULTS } from './faults.js';
import { runChaos, type ChaosOptions } from './run.js';

const setting = (name: string, usual: number) => Number(process.env[`CHAOS_${name}`] ?? usual);
const [seed, messages, faults] = [
  setting('SEED', 1),
  setting('MESSAGES', 800),
  setting('FAULTS', Object.keys(FAULTS).length),
];

describe('two gateways under chaos', function () {
  this.timeout(3_600_000 + messages * 100);
  const { keep } = gatewayFixture();
  const sandbox = async () => keep(await startTestSandbox()).url;

  it(`lose, duplicate and reorder none of ${messages} messages through ${faults} faults`, async () => {
    const { findings, figures } = await runChaos({
      fhirUrl: await sandbox(),
      seed,
      messages,
      faults,
      upgrade: true,
    });
    console.log(JSON.stringify(figures));
    expect(findings).to.eql(CLEAN);
    expect(figures.backlogAtUpgrade).to.be.above(0);
  });

  const withStragglers = async (without?: ChaosOptions['without']) => {
    const run = { seed, messages: 400, faults: 0, stragglers: true, without };
    return (await runChaos({ fhirUrl: await sandbox(), ...run })).findings;
  };

  it('let no message pass one of its order that is held up', async () => {
    expect(await withStragglers()).to.eql(CLEAN);
  });

  it('are caught by the checker without the ordering', async () => {
    expect((await withStragglers('ordering')).reordered).to.not.be.empty;
  });

  it('are caught by the checker without the duplicate guard', async () => {
    expect((await withStragglers('duplicate-guard')).duplicates).to.not.be.empty;
  });
});
