import { gatewayFixture } from '../support/gateway.js';
import { mergeThroughCrash } from '../support/merge-crash.js';

describe('a merge of 5,000 resources', function () {
  this.timeout(300_000);
  const { start } = gatewayFixture();

  it('keeps within the transaction limit, and is finished after a crash', () =>
    mergeThroughCrash(start, 5000));
});
