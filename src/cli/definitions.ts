import { definitions } from '../fhir/profiles/definitions.js';
import { installDefinitions } from '../fhir/profiles/install.js';
import { FhirServer } from '../gateway/runtime/fhir-server.js';
import { readConfig, type SettingOptions } from './settings.js';
import { print } from './terminal.js';
import { UsageError } from './usage-error.js';

export interface DefinitionsOptions extends SettingOptions {
  install?: boolean;
}

/** Prints the definitions of the gateway's extensions and code systems, or installs them. */
export async function run(options: DefinitionsOptions): Promise<number> {
  if (!options.install) {
    const entry = definitions().map((resource) => ({ fullUrl: resource.url, resource }));
    await print(
      JSON.stringify({ resourceType: 'Bundle', type: 'collection', entry }, undefined, 2),
    );
    return 0;
  }
  const server = new FhirServer(await readConfig(options));
  try {
    const { name } = await server.release();
    if (name === 'dstu2' || name === 'stu3') {
      throw new UsageError(`the definitions are for r4 and later, and the server is ${name}`);
    }
    for await (const { url, action } of installDefinitions(server.client))
      await print(`${action} ${url}`);
    return 0;
  } finally {
    await server.close();
  }
}
