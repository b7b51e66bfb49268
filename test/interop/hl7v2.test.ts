import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { toV2 } from '../../src/index.js';
import { convert } from '../support/bundles.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { richOrder } from '../support/rich-order.js';
import { writeOrder } from '../support/to-v2.js';
import { faults, valueAt } from './peers/hl7v2-report.js';
import { mllpSend } from './peers/mllp-send.js';
import { PEER_TIMEOUT_MS, sharedHl7v2 } from './peers/shared.js';

const MODERN = ['2.5', '2.5.1', '2.6', '2.7', '2.8', '2.8.1'];

const REPORTS = 'SC UA UC UD UH UR UM UX OC OD OH OE XX SN'.split(' ');

describe('HL7 v2 software that we did not write', function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { start } = gatewayFixture();

  for (const version of ['2.2', '2.3', '2.3.1', '2.4', '2.5', '2.5.1', '2.6']) {
    it(`HAPI sends ORM ${version}, and parses the ACK and the refusal`, async () => {
      const { portOf } = await start({}, { roles: ['listener'] });
      const texts = ['NW', 'ZZ'].map((control) =>
        message({ 12: version }, pid(), orc(control, 'P1'), obr(CBC)),
      );
      const replies = await (await sharedHl7v2()).send(portOf(), texts);
      expect(replies.map(faults)).to.eql([[], []]);
      expect(replies.map((reply) => `${reply.version} ${valueAt(reply, 'MSA-1')}`)).to.eql([
        `${version} AA`,
        `${version} AE`,
      ]);
    });
  }

  const SPM = 'SPM|1|S1||BLD';
  for (const [type, structure, versions, before] of [
    ['ORM^O01', 'ORR_O02', ['2.3', '2.3.1', '2.4', '2.5.1'], []],
    ['OML^O21', 'ORL_O22', ['2.4', ...MODERN], []],
    ['OML^O33', 'ORL_O34', MODERN, [SPM]],
    ['OML^O35', 'ORL_O36', MODERN, [SPM, 'SAC|||C1']],
    ['OMG^O19', 'ORG_O20', ['2.4', ...MODERN], []],
    ['OMI^O23', 'ORI_O24', MODERN, []],
  ] as const) {
    it(`HAPI parses the ${structure} that answers ${type}`, async () => {
      const hapi = await sharedHl7v2();
      const { send } = await start({
        feed: { ack: { reply: 'order-response', waitForFhir: '20s' } },
      });
      for (const version of versions) {
        const imaging = type === 'OMI^O23' ? ['IPC|A1|R1|1.2.3.4.5|S1'] : [];
        const text = message(
          { 9: type, 12: version },
          pid(),
          ...before,
          orc('NW', `P${version}`),
          obr(CBC),
          ...imaging,
        );
        const reply = await hapi.parse((await send(text)).toString());
        expect([reply.structure, valueAt(reply, 'ORC-1'), ...faults(reply)], version).to.eql([
          structure,
          'OK',
        ]);
      }
    });
  }

  it('mllp_send gets an ACK for each message', async () => {
    const { portOf, drained, order } = await start();
    const replies = await mllpSend(portOf(), [newOrder('P1'), 'junk', message(orc('CA', 'P1'))]);
    expect(replies.map((reply) => /MSA\|(..)/.exec(reply)![1])).to.eql(['AA', 'AR', 'AA']);
    await drained();
    expect((await order('P1')).status).to.equal('revoked');
  });

  for (const [type, versions] of [
    ['ORM^O01', ['2.3', '2.3.1', '2.4', '2.5', '2.5.1']],
    ['OML^O21', MODERN],
    ['OMG^O19', MODERN],
    ['OMI^O23', MODERN],
  ] as const) {
    it(`HAPI finds nothing misplaced or missing in an exported ${type} of any version`, async () => {
      const hapi = await sharedHl7v2();
      const found: string[] = [];
      for (const sample of ['lab', 'radiology']) {
        const { bundle } = await convert(readFileSync(`samples/${sample}/1-new.hl7`));
        for (const version of versions) {
          const { messages } = await toV2(bundle, { message: type, version });
          expect(messages).to.not.be.empty;
          for (const text of messages) {
            found.push(
              ...faults(await hapi.parse(text)).map((fault) => `${sample} ${version}: ${fault}`),
            );
          }
        }
      }
      expect(found).to.eql([]);
    });

    it(`HAPI finds nothing wrong with a rich order as ${type}, nor with any report of it`, async () => {
      const hapi = await sharedHl7v2();
      const report = { status: 'IP', reason: { text: 'Tube broke' } };
      const found: string[] = [];
      for (const version of versions) {
        const keys = { message: type, version };
        const written = [
          writeOrder(richOrder(), keys),
          writeOrder(richOrder(), { ...keys, lengths: 'standard' }),
          writeOrder(richOrder(), keys, { control: 'NA' }),
          ...REPORTS.map((control) =>
            writeOrder(
              richOrder(),
              { ...keys, role: 'placer' },
              {
                control,
                report,
                snapshot: { filler: { value: 'F1' }, unnumbered: control === 'SN' },
              },
            ),
          ),
        ];
        for (const { text, message: own } of written) {
          const parsed = await hapi.parse(text);
          expect(valueAt(parsed, 'ORC-1'), String(parsed.errors)).to.equal(own.get('ORC-1'));
          // HAPI has no place for any Z segment, and IHE puts the study UID of an ORM in ZDS.
          const misplaced = parsed.misplaced.filter((path) => !path.endsWith('/ZDS'));
          found.push(...faults({ ...parsed, misplaced }).map((fault) => `${version}: ${fault}`));
        }
      }
      expect([...new Set(found)]).to.eql([]);
    });
  }
});
