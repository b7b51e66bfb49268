import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { configFrom } from '../config/index.js';
import { UsageError } from './usage-error.js';

export interface InitOptions {
  force?: boolean;
  fhirUrl?: string;
}

const SCHEMA = new URL('../../config/ordergate.schema.json', import.meta.url);

/** Writes a starting config to a file, or with `-` to standard output. */
export async function run(args: string[], { force, fhirUrl }: InitOptions): Promise<number> {
  const [file = 'ordergate.yaml'] = args;
  const text = startingConfig(configFrom({ fhir: { url: fhirUrl } }).fhir.url);
  if (file === '-') {
    process.stdout.write(text);
    return 0;
  }

  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text, { flag: force ? 'w' : 'wx' });
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    throw new UsageError(
      code === 'EEXIST' && syscall === 'open'
        ? `${file} exists; name another file, or replace it with --force`
        : `cannot write ${file}: ${message}`,
    );
  }
  process.stdout.write(
    `Wrote ${file}. Set ${fhirUrl ? '' : 'fhir.url and '}the feed's timezone in it, then:\n` +
      `  ordergate check --config ${file}\n  ordergate serve --config ${file}\n`,
  );
  return 0;
}

function startingConfig(fhirUrl: string | undefined): string {
  const url = fhirUrl ? `url: ${JSON.stringify(fhirUrl)}` : '# url: https://fhir.example.org/r4';
  return `# yaml-language-server: $schema=${SCHEMA.href}
# docs/configuration.md in the ordergate package lists every key.

fhir:
  ${url}
  release: auto # or dstu2, stu3, r4, r4b, r5
  # auth:
  #   type: bearer # or basic, oauth2, smart
  #   token: \${FHIR_TOKEN}

# Without this, the gateway runs a Redis of its own, in ordergate-data beside this file.
# redis:
#   url: redis://127.0.0.1:6379

# The console, the API and the metrics.
http:
  port: 8575

# One feed for each sending system.
feeds:
  - name: orders
    role: placer # filler for a lab or a RIS; leave it out if both sides send on this port
    host: 127.0.0.1 # 0.0.0.0 lets other machines connect; list them under allow
    port: 2575
    processingIds: [P] # MSH-11; add T and D to accept test and debugging messages
    patients:
      update: true # its PID corrects the Patient; only for a system that knows the demographics
    # allow: [192.0.2.0/24]
    # timezone: America/Chicago # of times that have no offset
    # adt: true # take demographics, visits and merges
    # otherMessages: ignore # accept and drop the kinds of message that it does not take
    # identifierSystems:
    #   HOSP: https://example.org/mrn
  # - name: lab
  #   role: filler
  #   port: 2577
  #   processingIds: [P]
  #   results: status # results end their orders; reports also keeps them

# The systems that get the FHIR server's orders, as v2.
# destinations:
#   - name: ris
#     host: ris.example.org
#     port: 2576
#     message: ORM^O01
#     version: '2.5.1'
`;
}
