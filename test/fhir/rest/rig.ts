import { expect } from 'chai';
import { FhirClient, type FhirClientOptions } from '../../../src/fhir/rest/client.js';
import { FhirError } from '../../../src/fhir/rest/fhir-error.js';
import { startFaultProxy, type FaultProxy } from '../../support/fault-proxy.js';
import { startTestSandbox, type TestSandbox } from '../../support/sandbox.js';

/** Gives each test of a suite an empty server behind a fault proxy, and closes what it opened. */
export function useRig() {
  const opened: { close(): unknown }[] = [];
  const rig = {
    fhir: undefined as unknown as TestSandbox,
    proxy: undefined as unknown as FaultProxy,
    closeLater<T extends { close(): unknown }>(thing: T) {
      opened.push(thing);
      return thing;
    },
    connect: (options: Partial<FhirClientOptions> = {}): FhirClient =>
      rig.closeLater(new FhirClient({ url: rig.proxy.url, ...options })),
    answerOnce: (body: string | object, status = 200, headers = {}) =>
      rig.proxy.inject({ type: 'answer', status, headers, body }, { times: 1 }),
  };
  beforeEach(async () => {
    rig.fhir = rig.closeLater(await startTestSandbox());
    rig.proxy = rig.closeLater(await startFaultProxy(rig.fhir.url));
  });
  afterEach(async () => {
    for (const thing of opened.splice(0).reverse()) await thing.close();
  });
  return rig;
}

export async function errorOf(promise: Promise<unknown>): Promise<FhirError> {
  const result = await promise.catch((error) => error);
  expect(result).to.be.instanceOf(FhirError);
  return result;
}

export const bundleOf = (type: string, entry: unknown[], next?: string) => ({
  resourceType: 'Bundle',
  type,
  entry,
  link: next ? [{ relation: 'next', url: next }] : undefined,
});
