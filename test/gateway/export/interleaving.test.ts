import { expect } from 'chai';
import { numbers } from '../../support/bundles.js';
import { reply, startLab, type Received } from '../../support/lab.js';
import { CBC, message, obr, orc } from '../../support/orders.js';
import { exportFixture, polled } from './rig.js';

/** An object is the placer's edit, and a text is the lab's ORC-1 with any further fields. */
type Step = object | 'delete' | [control: string, fields?: Record<number, string>, obr?: string];

const [HOLD, ACTIVE, REVOKE] = ['on-hold', 'active', 'revoked'].map((status) => ({ status }));
const NOTE = { note: [{ text: 'Use the left arm' }] };
const OTHER_TEST = { code: { coding: [{ code: 'OTHER' }] } };
const FILTER = { feed: 'lab', filter: { code: '2823-3' } };
const bare = ({ get }: Received) => get('ORC-2').split('^')[0];

/** What happens first, what then happens between two polls, and what the lab must hear of that. */
type Story = [first: Step[], unseen: Step[], told: string];

const KNOWN: Record<string, Story> = {
  "a release of the lab's hold": [[], [['OH'], ACTIVE], 'RL'],
  "an edit during the lab's hold": [[], [['OH'], NOTE], 'XO'],
  "the lab's change undone": [[], [['XX', { 7: '^^^^^S' }], { priority: undefined }], 'XO'],
  'a refused cancel repeated': [[REVOKE], [['UC'], REVOKE], 'CA'],
  'an edit after a refused cancel': [[REVOKE], [['UC'], NOTE], 'XO'],
  'an edit that went with a refused cancel': [[{ ...NOTE, ...REVOKE }], [['UC']], 'XO'],
  "the lab's cancel undone": [[], [['OC'], ACTIVE], 'NW'],
  'an edit after completion': [[], [['SC', { 5: 'CM' }], NOTE], ''],
  "the lab's own code, which fails the filter": [[], [['XX', {}, obr(CBC)]], ''],
  'a hold just before a status': [[], [HOLD, ['SC', { 5: 'IP' }]], 'HD'],
};

const OLDER: Record<string, Story> = {
  'a release': [[HOLD], [ACTIVE], 'RL'],
  'an edit during a hold': [[HOLD], [NOTE], 'XO'],
  'an edit just before a status': [[], [NOTE, ['SC', { 5: 'IP' }]], 'XO'],
  'a status alone': [[], [['SC', { 5: 'IP' }]], ''],
  'a change of no concern': [[], [{ language: 'en' }], ''],
  'an edit after the cancel': [[REVOKE], [NOTE], ''],
  'leaving the filter': [[], [OTHER_TEST], 'CA'],
  'a deletion': [[], ['delete'], 'CA'],
};

describe("a placer's edits among a filler's messages", () => {
  const { rig, keep } = exportFixture();

  async function stage(stories: Record<string, Story>, destination: object) {
    const gateway = await rig(destination);
    const cast = await Promise.all(
      Object.entries(stories).map(async ([name, story], index) => {
        return { name, story, number: `W${index}`, reference: await gateway.place(`W${index}`) };
      }),
    );
    await gateway.quiet();
    const play = (act: 0 | 1, deliver = gateway.deliver) =>
      Promise.all(
        cast.map(async ({ story, number, reference }) => {
          for (const step of story[act]) {
            if (step === 'delete') await gateway.sandbox.remove(reference);
            else if (!Array.isArray(step)) await gateway.change(reference, step);
            else {
              const [control, fields, ...more] = step;
              await deliver(message(orc(control, `${number}^^2.999.2^ISO`, '', fields), ...more));
            }
          }
        }),
      );
    async function playUnseen(deliver?: typeof gateway.deliver) {
      const isPoll = ({ url }) => /_lastUpdated|_since/.test(url);
      const end = gateway.proxy.inject({ type: 'down' }, { when: isPoll });
      await play(1, deliver);
      end();
    }
    function expectTold(received: Received[]) {
      const told = (number: string) =>
        received.flatMap((one) => (bare(one) === number ? one.get('ORC-1') : [])).join(' ');
      expect(cast.map(({ name, number }) => `${name}: ${told(number)}`)).to.eql(
        cast.map(({ name, story }) => `${name}: ${story[2]}`),
      );
    }
    return { ...gateway, play, playUnseen, expectTold };
  }

  it("tells the filler all of the placer's doing between two polls, and none of its own", async () => {
    const { play, playUnseen, quiet, expectTold, lab } = await stage(KNOWN, FILTER);
    await play(0).then(quiet);
    const earlier = lab.received.length;
    await playUnseen().then(quiet);
    expectTold(lab.received.slice(earlier));
  });

  it('tells what has changed in an order from before the first start', async () => {
    const { play, playUnseen, close, another, expectTold } = await stage(OLDER, { name: 'old' });
    await play(0).then(close);
    const lab = keep(await startLab());
    const later = await another({ destinations: [lab.destination(FILTER)] });
    await polled(later);
    await playUnseen(later.deliver);
    await polled(later).then(later.drained);
    expectTold(lab.received);
  });

  it('places an order anew with a second filler, and gives each filler its own number', async () => {
    const numbering = (name: string) => (got: Received) =>
      reply(got, 'AA', orc('OK', bare(got), `${name}1`)).replace('|LIS|', `|${name}|`);
    const second = keep(await startLab(numbering('B')));
    const { place, change, quiet, order, lab } = await rig(FILTER, numbering('A'), {
      destinations: [second.destination({ name: 'ris', filter: { code: 'OTHER' } })],
    });
    const reference = await place('W1');
    for (const changes of [OTHER_TEST, REVOKE])
      await quiet().then(() => change(reference, changes));
    await second.nth(2);
    const told = ({ received }) => received.map(({ get }) => `${get('ORC-1')} ${get('ORC-3')}`);
    expect(numbers(await order('W1'), 'FILL')).to.eql(['A1', 'B1']);
    expect([told(lab), told(second)]).to.eql([
      ['NW ', 'CA A1'],
      ['NW ', 'CA B1'],
    ]);
  });
});
