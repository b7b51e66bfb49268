import { expect } from 'chai';
import { certificatesOf, certificateTroubles } from '../../src/config/certificates.js';
import { configFrom } from '../../src/config/index.js';
import { certificateLogger } from '../../src/gateway/runtime/certificates.js';
import { createLog } from '../../src/gateway/runtime/log.js';
import { datedCertificate } from '../support/dated-certificate.js';

const DAY = 86_400_000;

describe('the certificates of a config', () => {
  let old, soon, renewed, lasting;
  before(() => {
    old = datedCertificate('north', -400, -3);
    soon = datedCertificate('soon', -300, 10);
    renewed = datedCertificate('north', -5, 400);
    lasting = datedCertificate('lasting', -5, 900);
  });
  const troubles = (written: object, days = 0) =>
    certificateTroubles(certificatesOf(configFrom(written)), Date.now() + days * DAY).map(
      ({ key, subject, state, isFault }) => `${key} ${subject} ${state}${isFault ? '!' : ''}`,
    );
  const trusting = (...all) => ({ fhir: { tls: { ca: all.map(({ cert }) => cert).join('') } } });

  it('are found on every link', () => {
    const tls = { ...soon, ca: old.cert };
    const found = troubles({
      feeds: [
        { name: 'plain', port: 1 },
        { name: 'lab', tls },
      ],
      destinations: [{ name: 'lis', host: 'localhost', port: 2, tls }],
      http: { tls },
      fhir: { tls },
      redis: { url: 'rediss://localhost', tls },
    });
    expect(found).to.eql(
      ['feeds[1]', 'destinations[0]', 'http', 'fhir', 'redis'].flatMap((path) => [
        `${path}.tls.cert CN=soon expiring`,
        `${path}.tls.ca CN=north expired!`,
      ]),
    );
  });

  for (const [days, expected] of [
    [-301, ['http.tls.cert CN=soon not-yet-valid!']],
    [-21, []],
    [-19, ['http.tls.cert CN=soon expiring']],
    [11, ['http.tls.cert CN=soon expired!']],
  ] as const) {
    it(`with 10 days left, ${days} days on: ${expected[0] ?? 'nothing'}`, () => {
      expect(troubles({ http: { tls: soon } }, days)).to.eql(expected);
    });
  }

  it('include the links of a chain', () => {
    const tls = { key: lasting.key, cert: lasting.cert + old.cert };
    expect(troubles({ http: { tls } })).to.eql(['http.tls.cert CN=north expired!']);
  });

  it('name an old CA of a bundle as no fault, and not at all once it is renewed', () => {
    expect(troubles(trusting(old, lasting))).to.eql(['fhir.tls.ca CN=north expired']);
    expect(troubles(trusting(old, renewed))).to.eql([]);
  });

  it('are logged once a day, and at once when one expires', async () => {
    const lines: any[] = [];
    const write = (line: string) => void lines.push(JSON.parse(line));
    const logTroubles = certificateLogger(
      await createLog({ level: 'info', format: 'json' }, { write }),
    );
    const config = configFrom({ http: { tls: soon } });
    for (const days of [0, 0.5, 9.9, 10.1, 10.2]) logTroubles(config, Date.now() + days * DAY);
    expect(lines.map(({ level, code }) => `${level} ${code}`)).to.eql([
      'warn certificate-expiring',
      'warn certificate-expiring',
      'error certificate-expired',
    ]);
  });
});
