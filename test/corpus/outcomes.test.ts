import { expect } from 'chai';
import { PLAIN_FEED } from '../../src/gateway/channels/settings.js';
import { explainMessage } from '../../src/gateway/inbound/map.js';
import { Hl7Error } from '../../src/index.js';
import { convert, numbers } from '../support/bundles.js';
import { messagesOf, ROWS } from './corpus.js';

/** What a refusal must say, by the reason that the corpus gives. */
const CAUSES: Record<string, RegExp> = {
  'a segment break is missing': /segment break/,
  'pharmacy, diet or supply order': /pharmacy|diet|supply/,
  'ORC-1 empty or not in table 0119': /^ORC(\[\d+\])?-1 /,
  'no ORC and no OBR': /no ORC and no OBR/,
  'new order without a patient identifier': /patient identifier/,
  'not a service order message': /not a service order message/,
};

const distinct = (values: string[]) => [...new Set(values)].sort();

describe('the corpus', () => {
  for (const { file, outcome, why, orders, placers, fillers } of ROWS) {
    it(`${outcome}: ${file}`, async () => {
      const messages = await messagesOf(file);
      const results = await Promise.all(messages.map((bytes) => convert(bytes))).catch((e) => e);
      if (outcome === 'reject' || (outcome === 'judge' && results instanceof Error)) {
        expect(results).to.be.instanceOf(Hl7Error);
        return void expect(results.message).to.match(CAUSES[why] ?? /[A-Z]{3}/);
      }
      if (results instanceof Error) throw results;

      const found = results.flatMap((result) => result.orders);
      if (outcome === 'update') {
        expect(found).to.eql([]);
        expect(results.flatMap(({ updates }) => updates)).to.not.be.empty;
      } else if (outcome === 'judge') {
        expect(found).to.not.be.empty;
      } else {
        expect(distinct(found.flatMap((order) => numbers(order, 'PLAC')))).to.eql(
          distinct(placers),
        );
        expect(distinct(found.flatMap((order) => numbers(order, 'FILL')))).to.eql(
          distinct(fillers),
        );
        if (orders !== '') expect(found).to.have.length(orders);
      }
      const { fields } = await explainMessage(messages[0], PLAIN_FEED);
      expect(fields.find(({ field }) => field === 'MSH-9')?.elements).to.not.be.empty;
    });
  }
});
