import type { Command } from 'commander';
import type { ExportOptions } from '../export-options.js';
import { configOption, examples, fhirUrlOption, releaseOption, type Finish } from './options.js';

export function declareExport(program: Command, finish: Finish): void {
  program
    .command('export')
    .description('write FHIR orders as v2 messages, from files or from the FHIR server')
    .argument(
      '<inputs...>',
      'JSON or NDJSON files and folders (- is standard input), or orders such as ServiceRequest/7',
    )
    .option('--message <type>', 'ORM^O01 (the default), OML^O21, OMG^O19 or OMI^O23')
    .option('--hl7-version <version>', 'from 2.3 to 2.9 (2.5.1)')
    .addOption(releaseOption('the FHIR release of the input (told from the resources)'))
    .addOption(configOption())
    .option('--destination <name>', 'write with the settings of this configured destination')
    .option('--send <destination>', 'send to this configured destination, and report each ACK')
    .option('--explain', 'in place of the message, say where each filled element went')
    .addOption(fhirUrlOption())
    .addHelpText(
      'after',
      examples(
        'ordergate export order-bundle.json > order.hl7',
        "ordergate export --message 'OML^O21' --hl7-version 2.5.1 order.json patient.json",
        'ordergate export --explain order-bundle.json',
        'ordergate export --config ordergate.yaml --send ris ServiceRequest/7',
      ),
    )
    .action(async (inputs: string[], options: ExportOptions) =>
      finish(await (await import('../export.js')).run(inputs, options)),
    );
}
