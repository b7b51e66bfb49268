import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { asFrame } from '../../../src/gateway/inbound/intake.js';
import { Hl7Error } from '../../../src/index.js';
import { CONVERTIBLE, messagesOf } from '../../corpus/corpus.js';
import { convert, numbers } from '../../support/bundles.js';
import { gatewayFixture, startTestGateway } from '../../support/gateway.js';
import { until } from '../../support/until.js';
import { PEER_TIMEOUT_MS, sharedFhirServer } from '../peers/shared.js';

const NIST = 'messages/usnistgov__hit-mu-tools-resource-bundles';
const hooks = fileURLToPath(new URL('apart.mjs', import.meta.url));
let lastFeed = Date.now();

describe('the corpus, delivered to HAPI', function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { keep } = gatewayFixture();

  /** Delivers each list of messages on a feed of its own, through an empty Redis. */
  async function deliver(byFeed: Map<string, Buffer[]>) {
    const { url } = await sharedFhirServer('r4');
    const feeds = [...byFeed.keys()].map((name) => ({ name, hooks }));
    const gateway = keep(
      await startTestGateway({ fhir: { url, timeout: '5m' }, feeds }, { roles: ['worker'] }),
    );
    const { intake } = gateway.services;
    const loaded = gateway.services.settings().feeds;
    const ids: string[] = [];
    for (const [name, messages] of byFeed) {
      const feed = loaded.get(name)!;
      for (const bytes of messages)
        ids.push((await intake.receive(asFrame(bytes, feed), feed)).id!);
    }
    await until(
      async () => (await gateway.messages.overview()).states.queued === 0,
      PEER_TIMEOUT_MS,
    );
    const stored: any[] = await Promise.all(ids.map((id) => gateway.messages.get(id)));
    expect(
      stored
        .filter(({ state }) => state !== 'delivered')
        .map((one) => `${one.controlId}: ${one.error.text}`),
    ).to.eql([]);
    return { ...gateway, stored };
  }

  it('takes every accepted message, and a second time makes no resource and no version', async () => {
    const byFeed = new Map<string, Buffer[]>();
    for (const { file, outcome } of CONVERTIBLE.filter((row) => row.outcome !== 'update')) {
      const messages = await messagesOf(file);
      const refusal = await convert(messages[0]).catch((error) => error);
      if (outcome === 'accept' || !(refusal instanceof Hl7Error))
        byFeed.set(`f${++lastFeed}`, messages);
    }
    const { fhir, stored } = await deliver(byFeed);
    expect(stored.every(({ orders }) => orders.length > 0)).to.equal(true);
    const newest = async () => (await fhir.search('_history?_count=1', { limit: 1 }))[0].meta;
    const before = await newest();

    await deliver(byFeed);
    expect(await newest()).to.eql(before);
  });

  for (const [title, files, expected] of [
    [
      'the placer cancels',
      ['LOI_1.0_1.1-GU', 'LOI_1.0_2.1-GU_CP'],
      ['ORD10  500 revoked cancelled'],
    ],
    [
      'the lab cancels',
      ['LOI_2.0_1.1-GU', 'LOI_2.0_2.1-GU_CL'],
      ['ORD666555 LABORD100 200 revoked cancelled'],
    ],
    ['the lab accepts', ['LOI_0.0_1.1-GU', 'ORL_0.0_1.1-GU'], ['ORD170  10 active accepted']],
    [
      'the lab accepts, by namespace',
      ['LOI_0.0_1.1-NG', 'ORL_0.0_1.1-NG'],
      ['ORD170  10 active accepted'],
    ],
    ...['GU_PRN', 'NG_PRN', 'GU_PRU', 'NG_PRU'].map((kind) => {
      const [second, third] = kind.endsWith('PRN') ? ['ORD70', 'ORD70'] : ['ORD71', 'ORD72'];
      const orders = ['ORD70  100', `${second}  200`, `${third}  700`, 'ORD80 LABORD72 3024-7'];
      const story = [`LOI_7.0_1.1-${kind}`, `LOI_7.0_2.1-${kind}`];
      return [
        `a test is added on (${kind})`,
        story,
        orders.map((order) => `${order} active requested`),
      ];
    }),
  ] as [string, string[], string[]][]) {
    it(`ends NIST's story rightly when ${title}`, async () => {
      const feed = `f${++lastFeed}`;
      const messages = await Promise.all(files.map((file) => messagesOf(`${NIST}/${file}.hl7`)));
      const { fhir, stored } = await deliver(new Map([[feed, messages.flat()]]));
      const found: string[] = [];
      const subjects = new Set<string>();
      for (const reference of new Set<string>(stored.flatMap(({ orders }) => orders))) {
        const [[order], [task]]: any[][] = await fhir.getAll([
          reference,
          `Task?focus=${reference}`,
        ]);
        const facts = [
          numbers(order, 'PLAC'),
          numbers(order, 'FILL'),
          order.code.coding[0].code,
          order.status,
          task.status,
        ];
        found.push(facts.join(' ').replaceAll(`-${feed}`, ''));
        subjects.add(order.subject.reference);
      }
      expect(found).to.eql(expected);
      expect(subjects.size).to.equal(1);
    });
  }
});
