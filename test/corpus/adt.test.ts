import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { readMessage } from '../../src/v2/read.js';
import { convert } from '../support/bundles.js';
import { isTransaction } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { until } from '../support/until.js';
import { ADT_FILES, refusalOf } from './adt-files.js';
import { messagesOf } from './corpus.js';

describe('the public ADT messages', () => {
  const { start, keep } = gatewayFixture();

  it('are there', () => expect(ADT_FILES).to.have.length.above(30));

  for (const file of ADT_FILES) {
    const cause = refusalOf(file);
    it(`${file} ${cause ? 'is refused with its cause' : 'gives each of its patients'}`, async () => {
      const [bytes] = await messagesOf(file);
      if (cause)
        return expect(await convert(bytes).then(String, (error) => error.message)).to.match(cause);

      const message = readMessage(bytes);
      const patients = (await convert(bytes)).all('Patient');
      const withNumber = (value: string) =>
        patients.find(({ identifier }) => identifier.some((one) => one.value === value));
      for (const pid of message.all('PID')) {
        const number = pid.repetitions(3).find(({ text }) => text)!.text;
        expect(withNumber(number), number).to.not.have.property('active');
      }
      const event = message.get('MSH-9.2');
      for (const number of message.all('MRG').map((mrg) => mrg.text(1))) {
        if (/A18|A34|A40/.test(event))
          expect(withNumber(number).link[0].type).to.equal('replaced-by');
        if (event === 'A47') expect(withNumber(number).identifier.at(-1).use).to.equal('old');
      }
    });
  }

  it('are each delivered, and change nothing when they are retried', async () => {
    // One project's files give a patient two birth dates.
    const feed = { adt: true, patients: { birthDateMismatch: 'warn' } };
    const { portOf, drained, messages, proxy, services } = await start({ feed });
    const peer = keep(await RawPeer.connect(portOf()));
    const newest = async () => (await messages.search({ direction: 'in', limit: 1 })).items[0];
    for (const file of ADT_FILES.filter((one) => !refusalOf(one))) {
      const before = await newest();
      peer.send((await messagesOf(file))[0]);
      await until(async () => (await newest())?.id !== before?.id).then(drained);
      const { id, state, error } = await newest();
      expect(state, `${file}: ${error?.text}`).to.equal('delivered');

      proxy.forget();
      await retryMessage(services, id, { actor: 'test' }).then(drained);
      const writes = proxy.requests.filter(isTransaction).map(({ body }) => body);
      expect([(await newest()).state, writes], file).to.eql(['delivered', []]);
    }
  }).timeout(120_000);
});
