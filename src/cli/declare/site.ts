import type { Command } from 'commander';
import type { SettingOptions } from '../settings.js';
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
    .command('check')
    .description('test the configuration, Redis, the FHIR server and each destination')
    .addOption(configOption())
    .addOption(fhirUrlOption())
    .addOption(redisUrlOption())
    .addOption(dataDirOption())
    .addHelpText('after', examples('ordergate check --config ordergate.yaml'))
    .action(async (options: SettingOptions) =>
      finish(await (await import('../check.js')).run(options)),
    );
}
