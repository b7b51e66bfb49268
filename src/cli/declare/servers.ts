import type { Command } from 'commander';
import type { SandboxOptions } from '../../sandbox/sandbox.js';
import type { DemoOptions } from '../demo.js';
import type { ServeOptions } from '../serve.js';
import {
  configOption,
  dataDirOption,
  examples,
  fhirUrlOption,
  parsePort,
  redisUrlOption,
  setting,
  type Finish,
} from './options.js';

/** The commands that run until they are stopped. */
export function declareServerCommands(program: Command, finish: Finish): void {
  program
    .command('demo')
    .description('run Redis, a FHIR sandbox and the gateway, and send the sample orders through')
    .option('--once', 'exit after the samples, with 1 if any went wrong')
    .addHelpText('after', examples('ordergate demo', 'ordergate demo --once'))
    .action(async (options: DemoOptions) =>
      finish(await (await import('../demo.js')).run(options)),
    );

  program
    .command('serve')
    .description('run the gateway')
    .addOption(configOption())
    .addOption(fhirUrlOption())
    .addOption(redisUrlOption())
    .addOption(setting('--mllp-port <port>', "the first feed's port (2575)").argParser(parsePort))
    .addOption(setting('--http-port <port>', 'the API and console (8575)').argParser(parsePort))
    .addOption(dataDirOption())
    .addOption(setting('--role <roles>', 'some of listener,worker,admin (all three)'))
    .addHelpText(
      'after',
      examples(
        'ordergate serve --fhir-url http://127.0.0.1:8080/fhir',
        'ordergate serve --config ordergate.yaml',
        'ordergate serve --config ordergate.yaml --role worker',
      ),
    )
    .action(async (options: ServeOptions) =>
      finish(await (await import('../serve.js')).run(options)),
    );

  program
    .command('sandbox')
    .description('run the embedded FHIR R4 server alone, in memory, for trying things out')
    .option('--port <port>', 'the port', parsePort, 8576)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addHelpText(
      'after',
      examples('ordergate sandbox', 'ordergate serve --fhir-url http://127.0.0.1:8576/fhir'),
    )
    .action(async (options: SandboxOptions) =>
      finish(await (await import('../sandbox.js')).run(options)),
    );
}
