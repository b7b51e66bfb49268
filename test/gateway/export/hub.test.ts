import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parse } from 'yaml';
import { gatewayFixture } from '../../support/gateway.js';
import { startLab } from '../../support/lab.js';
import { polled } from './rig.js';

describe('the hub of docs/hub.md', () => {
  const { start, keep } = gatewayFixture();

  it('has the config that the page shows, and plays the samples as it says', async () => {
    const config = parse(readFileSync('config/hub.yaml', 'utf8'));
    expect(parse(readFileSync('docs/hub.md', 'utf8').split(/```(?:yaml)?/)[3])).to.eql(config);
    const [lab, ris, ehr] = [
      keep(await startLab()),
      keep(await startLab()),
      keep(await startLab()),
    ];
    const gateway = await start({
      export: { interval: '50ms' },
      feeds: config.feeds.map((feed) => ({ ...feed, port: 0 })),
      destinations: [lab, ris, ehr].map(({ port }, at) => ({ ...config.destinations[at], port })),
    });
    await polled(gateway);
    for (const name of readdirSync('samples/hub').sort()) {
      await gateway.post(readFileSync(`samples/hub/${name}`, 'utf8'), name.split('-')[1]);
      await polled(gateway).then(gateway.drained);
    }
    const heard = ({ received }) => received.map(({ get }) => `${get('ORC-1')} ${get('ORC-2')}`);
    expect([lab, ris, ehr].map(heard)).to.eql([
      ['NW H7001^EHR', 'NA H7003^EHR'],
      ['NW H7002^EHR'],
      ['SC H7001^EHR', 'UA H7002^EHR', 'SN '],
    ]);
    expect((await gateway.services.queue.attention.list()).items).to.eql([]);
  });
});
