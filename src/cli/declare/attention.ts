import type { Command } from 'commander';
import type { AttentionOptions } from '../attention.js';
import { configOption, dataDirOption, examples, redisUrlOption, type Finish } from './options.js';

export function declareAttention(program: Command, finish: Finish): void {
  const attention = program
    .command('attention')
    .description('list the orders that a person should look at, and dismiss those that were')
    .addHelpText(
      'after',
      examples(
        'ordergate attention list --kind refused',
        'ordergate attention dismiss ID --note "The ward was told"',
      ),
    );
  const command = (name: string, description: string): Command =>
    attention
      .command(name, { isDefault: name === 'list' })
      .description(description)
      .addOption(configOption())
      .addOption(redisUrlOption())
      .addOption(dataDirOption());
  const load = (): Promise<typeof import('../attention.js')> => import('../attention.js');

  command('list', 'list the open items, newest first')
    .option('--kind <kind>', 'refused, unanswered, unrouted or doubt')
    .option('--number <value>', 'a placer, filler, group or accession number')
    .option('--order <reference>', 'such as ServiceRequest/7')
    .option('--limit <n>', 'how many', '50')
    .option('--json', 'print one JSON line for each')
    .action(async (options: AttentionOptions) => finish(await (await load()).list(options)));
  command('dismiss', 'close items that need no more attention')
    .argument('<ids...>')
    .option('--note <text>', 'why, for the audit log')
    .action(async (ids: string[], options: AttentionOptions) =>
      finish(await (await load()).dismiss(ids, options)),
    );
}
