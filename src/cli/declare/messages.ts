import type { Command } from 'commander';
import type { MessagesOptions } from '../messages.js';
import { configOption, dataDirOption, examples, redisUrlOption, type Finish } from './options.js';

export function declareMessages(program: Command, finish: Finish): void {
  const messages = program
    .command('messages')
    .description('search the message store, and retry or skip what failed')
    .addHelpText(
      'after',
      examples(
        'ordergate messages list --number L5001',
        'ordergate messages show ID',
        'ordergate messages retry --all --error unmapped-code --config ordergate.yaml',
        'ordergate messages skip ID',
      ),
    );
  const command = (name: string, description: string): Command =>
    messages
      .command(name)
      .description(description)
      .addOption(configOption())
      .addOption(redisUrlOption())
      .addOption(dataDirOption());
  const load = (): Promise<typeof import('../messages.js')> => import('../messages.js');

  withFilter(command('list', 'list messages, newest first'))
    .option('--limit <n>', 'how many', '50')
    .option('--json', 'print one JSON line for each')
    .action(async (options: MessagesOptions) => finish(await (await load()).list(options)));
  command('show', 'show one message, with its ACK and its history')
    .argument('<id>')
    .option('--json', 'print it as JSON')
    .option('--raw', 'print only its bytes, as received')
    .action(async (id: string, options: MessagesOptions) =>
      finish(await (await load()).show(id, options)),
    );

  const retry = command('retry', "queue messages again, with today's config").option(
    '--confirm-patient',
    'vouch for a patient match that was doubted',
  );
  for (const mending of [retry, command('skip', 'give up on messages')]) {
    const action = mending === retry ? 'retry' : 'skip';
    withFilter(mending)
      .argument('[ids...]')
      .option('--all', 'all that match the filter; failed ones unless --state is given')
      .action(async (ids: string[], options: MessagesOptions) =>
        finish(await (await load()).mend(action, ids, options)),
      );
  }
}

function withFilter(command: Command): Command {
  return command
    .option('--number <value>', 'a placer, filler, group or accession number')
    .option('--patient <value>', 'a patient identifier')
    .option('--control-id <value>', 'MSH-10')
    .option('--order <reference>', 'such as ServiceRequest/7')
    .option('--state <states>', 'queued, delivered, failed, rejected, skipped or ignored')
    .option('--feed <name>', 'that came on this feed')
    .option('--destination <name>', 'that are for this destination')
    .option('--direction <in|out>', 'that came in, or that go out')
    .option('--error <code>', 'the cause of a failure, such as order-not-found')
    .option('--since <time>', 'such as 2026-03-02 or 2026-03-02T08:00:00Z')
    .option('--until <time>', 'likewise');
}
