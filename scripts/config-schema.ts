// Writes config/ordergate.schema.json: node --import tsx scripts/config-schema.ts
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { z } from 'zod';
import { configSchema } from '../src/config/schema/index.js';
import { FORMS } from '../src/config/schema/structure.js';

export const SCHEMA_FILE = fileURLToPath(
  new URL('../config/ordergate.schema.json', import.meta.url),
);

export function configJsonSchema(): object {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'ordergate configuration',
    ...describe(configSchema),
  };
}

/** Draft 7 is the newest that all YAML editors read. */
function describe(schema: z.ZodType): object {
  const { $schema, ...description } = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    override({ zodSchema, jsonSchema }) {
      const forms = FORMS.get(zodSchema);
      if (forms) Object.assign(jsonSchema, { anyOf: forms.map(describe) });
    },
  });
  return description;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const style = { ...(await resolveConfig(SCHEMA_FILE)), parser: 'json' };
  writeFileSync(SCHEMA_FILE, await format(JSON.stringify(configJsonSchema()), style));
}
