// Bundles the web console into dist/admin/console.
import { cpSync } from 'node:fs';
import { build } from 'esbuild';
import dictionary from 'hl7-dictionary';

const SOURCE = 'src/admin/console';
const TARGET = 'dist/admin/console';

// Version 2.5.1 still names the fields that later ones withdrew, and 2.7.1 has the newer ones.
const fieldNames = {};
for (const version of ['2.7.1', '2.5.1']) {
  for (const [name, { desc, fields }] of Object.entries(dictionary.definitions[version].segments)) {
    fieldNames[name] = Object.assign(fieldNames[name] ?? [], [desc, ...fields.map((f) => f.desc)]);
  }
}

await build({
  entryPoints: { console: `${SOURCE}/main.tsx` },
  outdir: TARGET,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  define: { FIELD_NAMES: JSON.stringify(fieldNames) },
  banner: {
    js: '/*! Includes Preact and the field names of hl7-dictionary, both MIT licensed. */',
  },
});
for (const file of ['index.html', 'icon.svg']) cpSync(`${SOURCE}/${file}`, `${TARGET}/${file}`);
