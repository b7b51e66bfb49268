// Writes src/mapping/tables/lengths.ts from hl7-dictionary: node scripts/field-lengths.js
import { writeFileSync } from 'node:fs';
import dictionary from 'hl7-dictionary';
import { format, resolveConfig } from 'prettier';

const TARGET = 'src/mapping/tables/lengths.ts';
const VERSIONS = ['2.3', '2.3.1', '2.4', '2.5', '2.5.1', '2.6'];
const SEGMENTS = 'PID PD1 NK1 PV1 PV2 IN1 GT1 AL1 ORC TQ1 OBR NTE DG1 OBX SPM SAC IPC'.split(' ');
const TYPES = 'CE CNE CQ CWE CX EI EIP FN HD PL RPT SAD SPS TQ XAD XCN XON XPN XTN'.split(' ');

const spell = (parts) =>
  parts.map(({ datatype, len }) => `${datatype.replace('CM_', '')}:${len ?? ''}`).join(' ');

const rows = {};
for (const version of VERSIONS) {
  const { segments, fields } = dictionary.definitions[version];
  for (const name of [...SEGMENTS, ...TYPES]) {
    const parts = segments[name]?.fields ?? (fields[name] ?? fields[`CM_${name}`])?.subfields;
    if (!parts) continue;
    rows[name] ??= {};
    if (Object.values(rows[name]).at(-1) !== spell(parts)) rows[name][version] = spell(parts);
  }
}

const source = `// Made by scripts/field-lengths.js from hl7-dictionary, which is MIT licensed. Do not edit.

/**
 * The type and the greatest length of each field of a segment, and of each component of a data
 * type, as \`TYPE:LENGTH\`. A row holds from its version until the next row's.
 */
export const LENGTHS: Readonly<Record<string, Readonly<Record<string, string>>>> = ${JSON.stringify(rows)};
`;
writeFileSync(TARGET, await format(source, { ...(await resolveConfig(TARGET)), filepath: TARGET }));
