import type { Command } from 'commander';
import type { CheckOptions } from '../check.js';
import type { DefinitionsOptions } from '../definitions.js';
import type { InitOptions } from '../init.js';
import {
  configOption,
  dataDirOption,
  examples,
  fhirUrlOption,
  redisUrlOption,
  type Finish,
} from './options.js';

/** The commands that set a site up. */
export function declareSiteCommands(program: Command, finish: Finish): void {
  program
    .command('init')
    .description('write a commented starting configuration')
    .argument('[file]', 'where to write it; - is standard output', 'ordergate.yaml')
    .option('--fhir-url <url>', "the FHIR server's base URL")
    .option('--force', 'replace the file if it exists')
    .addHelpText(
      'after',
      examples('ordergate init', 'ordergate init site.yaml --fhir-url http://127.0.0.1:8576/fhir'),
    )
    .action(async (file: string, options: InitOptions) =>
      finish(await (await import('../init.js')).run([file], options)),
    );

  program
    .command('check')
    .description('test the configuration, Redis, the FHIR server and each destination')
    .addOption(configOption())
    .addOption(fhirUrlOption())
    .addOption(redisUrlOption())
    .addOption(dataDirOption())
    .option('--write', 'also write a test patient and order to the FHIR server, and delete them')
    .addHelpText('after', examples('ordergate check --config ordergate.yaml'))
    .action(async (options: CheckOptions) =>
      finish(await (await import('../check.js')).run(options)),
    );

  program
    .command('definitions')
    .description("print the definitions of the gateway's extensions and code systems, as a Bundle")
    .option('--install', 'put them on the FHIR server instead')
    .addOption(configOption())
    .addOption(fhirUrlOption())
    .addHelpText('after', examples('ordergate definitions --install --config ordergate.yaml'))
    .action(async (options: DefinitionsOptions) =>
      finish(await (await import('../definitions.js')).run(options)),
    );
}
