import { existsSync } from 'node:fs';
import type { Config } from '../config/index.js';
import { gatherFromResources } from '../fhir/graph/from-resources.js';
import type { Gathered } from '../fhir/graph/gathering.js';
import { getRelease } from '../fhir/releases/index.js';
import type { NativeResource, ReleaseName } from '../fhir/releases/release.js';
import { FhirFileError, listFhirFiles, readFhirFile } from './export-inputs.js';
import { UsageError } from './usage-error.js';

const ORDER_REFERENCE =
  /^(?:https?:\/\/.+\/)?(?:ServiceRequest|ProcedureRequest|ReferralRequest|DiagnosticOrder)\/[A-Za-z0-9.-]+(?:\/_history\/[A-Za-z0-9.-]+)?$/;

const NOTHING: Gathered = { graphs: [], unreadable: [] };

type Fail = (text: string) => void;

/** The orders that the arguments name: in files, or on the configured server. */
export async function gatherArguments(
  args: readonly string[],
  config: Config,
  release: ReleaseName | undefined,
  fail: Fail,
): Promise<Gathered> {
  const references = args.filter(
    (arg) => ORDER_REFERENCE.test(arg) && !arg.endsWith('.json') && !existsSync(arg),
  );
  if (references.length === 0) return fromFiles(args, release, fail);
  if (references.length < args.length) {
    throw new UsageError('give either files or orders on the server, such as ServiceRequest/7');
  }
  return fromServer([...new Set(references)], config, release, fail);
}

async function fromFiles(
  paths: readonly string[],
  release: ReleaseName | undefined,
  fail: Fail,
): Promise<Gathered> {
  const files: NativeResource[][] = [];
  let isWhole = true;
  for (const file of await listFhirFiles(paths)) {
    try {
      files.push(await readFhirFile(file));
    } catch (error) {
      if (!(error instanceof FhirFileError)) throw error;
      isWhole = false;
      fail(error.message);
    }
  }
  // The file that cannot be read may hold a part of any order, so none is sent without it.
  if (!isWhole) return NOTHING;
  const gathered = gatherFromResources(files.flat(), release && getRelease(release));
  if (gathered.graphs.length + gathered.unreadable.length === 0) {
    const types = release
      ? `${getRelease(release).orderTypes.join(' or ')}, as an order is called in ${release}`
      : 'ServiceRequest, ProcedureRequest, ReferralRequest or DiagnosticOrder';
    fail(`the input holds no ${types}`);
  }
  return gathered;
}

async function fromServer(
  references: readonly string[],
  config: Config,
  releaseName: ReleaseName | undefined,
  fail: Fail,
): Promise<Gathered> {
  if (!config.fhir.url) {
    throw new UsageError(
      `${references[0]} is no file; to read it from a server, give --fhir-url or a --config`,
    );
  }
  const { FhirServer } = await import('../gateway/runtime/fhir-server.js');
  const { gatherFromServer } = await import('../fhir/graph/from-server.js');
  const server = new FhirServer(config);
  try {
    const release = releaseName ? getRelease(releaseName) : await server.release();
    const natives: NativeResource[] = [];
    for (const reference of references) {
      const native = await server.client.read(reference);
      if (native) natives.push(native);
      else fail(`${reference}: the FHIR server does not have it`);
    }
    return await gatherFromServer(natives, server.client, release);
  } finally {
    await server.close();
  }
}
