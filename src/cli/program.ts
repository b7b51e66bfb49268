import { Command, CommanderError } from 'commander';
import { MANIFEST } from '../manifest.js';
import { declareAttention } from './declare/attention.js';
import { declareExport } from './declare/export.js';
import { declareFileCommands } from './declare/files.js';
import { declareMessages } from './declare/messages.js';
import { declareServerCommands } from './declare/servers.js';
import { declareSiteCommands } from './declare/site.js';
import { describeFailure } from './failure.js';

const EXIT_CODES = `
Exit codes:
  0  done
  1  some input was refused, or failed
  2  wrong usage or configuration`;

/** Runs the command in `argv`, and gives its exit code. Each command is loaded when it is run. */
export async function runProgram(argv: readonly string[]): Promise<number> {
  const program = new Command('ordergate')
    .description(MANIFEST.description)
    .version(MANIFEST.version)
    .addHelpText('after', EXIT_CODES)
    .exitOverride();

  let exitCode = 0;
  const finish = (code: number): void => void (exitCode = code);
  declareServerCommands(program, finish);
  declareFileCommands(program, finish);
  declareExport(program, finish);
  declareMessages(program, finish);
  declareAttention(program, finish);
  declareSiteCommands(program, finish);

  try {
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const failure = describeFailure(error);
    if (!failure) throw error;
    process.stderr.write(`ordergate: ${failure.text}\n`);
    return failure.exitCode;
  }
}
