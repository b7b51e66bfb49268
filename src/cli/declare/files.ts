import type { Command } from 'commander';
import type { ConvertOptions } from '../convert.js';
import type { ReplayOptions } from '../replay.js';
import { configOption, examples, releaseOption, type Finish } from './options.js';

/** The commands that work through files. */
export function declareFileCommands(program: Command, finish: Finish): void {
  program
    .command('convert')
    .description('print the FHIR transaction that an empty server would get for each v2 message')
    .argument('<files...>', 'files, folders, batches or .gz files; - is standard input')
    .addOption(configOption())
    .option('--feed <name>', 'the feed of the configuration to map as (the first)')
    .addOption(releaseOption("the FHIR release (the configuration's, else r4)"))
    .option('--ndjson', 'one line for each Bundle')
    .option('--explain', 'list each filled field with where it went, in place of the Bundle')
    .addHelpText(
      'after',
      examples(
        'ordergate convert order.hl7',
        'ordergate convert --release stu3 --ndjson batch.hl7 > bundles.ndjson',
        'ordergate convert --explain --config ordergate.yaml --feed lab order.hl7',
      ),
    )
    .action(async (files: string[], options: ConvertOptions) =>
      finish(await (await import('../convert.js')).run(files, options)),
    );

  program
    .command('replay')
    .description('send v2 messages to an MLLP listener, in order, and report each ACK')
    .argument('<paths...>', 'files, folders, batches or MLLP captures; - is standard input')
    .option('--to <host:port>', 'the listener', '127.0.0.1:2575')
    .option('--rate <n>', 'at most this many messages a second')
    .option('--new-ids', 'give each message a fresh control id')
    .option('--archives', 'also send the .gz files that are found in a folder')
    .option('--timeout <seconds>', 'how long to wait for each ACK', '30')
    .option('--ack-mode <mode>', 'auto follows MSH-15 and MSH-16; original expects one reply')
    .option('--charset <name>', 'for messages and replies that name no character set')
    .option('--stop-on-error', 'send nothing after a refusal')
    .option('-q, --quiet', 'print only refusals and the summary')
    .option('--json', 'print one JSON line for each message')
    .option('--tls', 'connect with TLS')
    .option('--ca <file>', 'the CA to trust, as PEM')
    .option('--cert <file>', 'a client certificate, as PEM')
    .option('--key <file>', "the certificate's key, as PEM")
    .option('--servername <name>', "the name in the listener's certificate")
    .addHelpText(
      'after',
      examples(
        'ordergate replay samples/lab',
        'ordergate replay --to 127.0.0.1:2576 --rate 20 --new-ids --archives archive/',
      ),
    )
    .action(async (paths: string[], options: ReplayOptions) =>
      finish(await (await import('../replay.js')).run(paths, options)),
    );
}
