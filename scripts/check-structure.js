// Fails on an import circle in the source, type imports included, and on a folder that has grown
// too large to take in at a glance: check-structure.js [FOLDER], by default src.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';

// As an ES module it would first be scanned for its exports, which takes longer than the check.
const ts = createRequire(import.meta.url)('typescript');

const MOST_FILES = 14;
const LIMITED_FOLDERS = ['fhir', 'gateway'];

const [root = 'src'] = process.argv.slice(2);
const files = readdirSync(root, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map((entry) => join(entry.parentPath, entry.name))
  .sort();
const modules = new Set(files.filter((file) => /\.tsx?$/.test(file)));

function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName).replace(/\.js$/, ''))
    .flatMap((path) => [`${path}.ts`, `${path}.tsx`].filter((found) => modules.has(found)));
}

function circles() {
  const visited = new Set();
  const found = new Set();
  function visit(file, importers) {
    const start = importers.indexOf(file);
    if (start >= 0) found.add(`Import circle: ${[...importers.slice(start), file].join(' → ')}`);
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of importsOf(file)) visit(imported, [...importers, file]);
  }
  for (const file of modules) visit(file, []);
  return [...found];
}

function largeFolders() {
  const counts = new Map();
  for (const file of files) {
    if (!LIMITED_FOLDERS.includes(relative(root, file).split(sep)[0])) continue;
    counts.set(dirname(file), (counts.get(dirname(file)) ?? 0) + 1);
  }
  return [...counts]
    .filter(([, count]) => count > MOST_FILES)
    .map(
      ([folder, count]) => `${folder} has ${count} files; split it, as ${MOST_FILES} is the most`,
    );
}

const faults = [...circles(), ...largeFolders()];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
