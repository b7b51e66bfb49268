import { expect } from 'chai';
import { probeReads } from '../../src/fhir/probes/reads.js';
import { probeWrites } from '../../src/fhir/probes/writes.js';
import { installDefinitions } from '../../src/fhir/profiles/install.js';
import { getRelease } from '../../src/fhir/releases/index.js';
import { FhirClient } from '../../src/fhir/rest/client.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { message, newOrder, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';
import { PEER_TIMEOUT_MS, sharedFhirServer } from './peers/shared.js';

describe('HAPI with validation on write', function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { keep } = gatewayFixture();

  it('passes the check', async () => {
    const client = keep(new FhirClient(await sharedFhirServer('r4')));
    const needs = {
      delivers: true,
      reports: true,
      merges: true,
      exports: true,
      tasks: true,
      transactions: true,
    };
    const findings = await probeWrites(client, getRelease('r4'), {});
    for await (const finding of probeReads(client, getRelease('r4'), needs)) findings.push(finding);
    expect(findings.filter(({ isFault }) => isFault)).to.eql([]);
  });

  it('takes a cancel', async () => {
    const gateway = keep(
      await startTestGateway({ fhir: { url: (await sharedFhirServer('r4')).url } }),
    );
    const placer = `V${Date.now()}`;
    const cancel = message(pid(), orc('CA', placer));
    for (const text of [newOrder(placer), cancel]) await gateway.send(text);
    // The validator loads each type's definitions at first use, which can take a minute.
    await until(async () => (await gateway.stored(cancel)).state !== 'queued', 180_000);
    expect((await gateway.order(placer)).status).to.equal('revoked');
  });
});

// Not on the validating server, which needs HL7's package registry to validate a StructureDefinition.
describe("the gateway's definitions", function () {
  this.timeout(PEER_TIMEOUT_MS);

  it('are installed on HAPI once', async () => {
    const client = new FhirClient(await sharedFhirServer('r4b'));
    const install = async () => {
      const actions = new Set<string>();
      for await (const { action } of installDefinitions(client)) actions.add(action);
      return [...actions];
    };
    await install();
    expect(await install()).to.eql(['unchanged']);
    await client.close();
  });
});
