import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { gatherFromResources } from '../../src/fhir/graph/from-resources.js';
import { referencesIn } from '../../src/fhir/model/references.js';
import { NOT_NEEDED } from '../../src/mapping/to-v2/audit/not-needed.js';
import { Hl7Error } from '../../src/v2/problem.js';
import { richOrder } from '../support/rich-order.js';
import { destinationWith, writeGraph } from '../support/to-v2.js';

/** The elements that the manual says no receiver needs. */
const DOCUMENTED = [
  .../## What no receiver needs([^]*?)\n## /
    .exec(readFileSync('docs/export-mapping.md', 'utf8'))![1]
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .join()
    .matchAll(/`([^`]+)`/g),
].map(([, name]) => name);

/** Another valid code, where the set is closed. The first that differs is taken. */
const OTHER: Record<string, string[]> = {
  status: ['entered-in-error'],
  use: ['old', 'usual'],
  priority: ['routine'],
  gender: ['male', 'female'],
  severity: ['moderate'],
  comparator: ['>'],
  durationUnit: ['h'],
  periodUnit: ['mo'],
  dayOfWeek: ['sun'],
  category: ['food'],
};

function other(key: string, value: any) {
  if (OTHER[key]) return OTHER[key].find((code) => code !== value);
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'number') return value + 1;
  if (/^\d{4}-/.test(value)) return `1${value.slice(1)}`.replace(/^1\d{3}/, '2031');
  return /^\d\d:/.test(value) ? '17:45:00' : `${value}7`;
}

/** Each primitive in a resource, with the paths of the elements that it is in. */
function* leaves(holder: any, paths: string[]) {
  for (const [key, child] of Object.entries<any>(holder)) {
    if (key === 'resourceType') continue;
    for (const [index, value] of [child].flat().entries()) {
      const step =
        key === 'extension' ? `(${value.url})` : Array.isArray(child) ? `[${index}]` : '';
      const within = [...paths, `${paths.at(-1)}.${key}${step}`];
      const put = (next: unknown) =>
        Array.isArray(child) ? (child[index] = next) : (holder[key] = next);
      if (typeof value === 'object') yield* leaves(value, within);
      else yield { key, value, put, paths: within };
    }
  }
}

function isDocumented(paths: string[]) {
  return paths.some((path) => {
    const name = path.replace(/\[\d+\]/g, '').replace(/\([^)]*\/([^/)]*)\)/g, '($1)');
    return DOCUMENTED.some(
      (entry) =>
        entry === name ||
        entry === name.replace(/^\w+/, 'Resource') ||
        (entry.startsWith('*.') && name.endsWith(entry.slice(1))),
    );
  });
}

/** Whether a warning names the element, one that it is in, or its whole resource. */
function isNamed(warnings: string[], resource: any, paths: string[]) {
  const key = `${resource.resourceType}/${resource.id}`;
  const named = warnings.flatMap((text) =>
    text.replace(/^\S+: (.* does not carry )?/, '').split(', '),
  );
  return named.some(
    (words) =>
      words.startsWith(`${key} `) ||
      words.includes(`(${key})`) ||
      paths.some(
        (path) =>
          words === path ||
          words === `${path} of ${key}` ||
          words.startsWith(`${path} is `) ||
          words.startsWith(`${path} has `) ||
          words.startsWith(`${path} (`),
      ),
  );
}

/** The rich order with only the elements that lead to one resource, as that is quicker to write. */
function leadingTo(name: string) {
  const [order, ...around] = richOrder();
  if (name === `ServiceRequest/${order.id}`) return [order, ...around];
  const byName = new Map(around.map((one) => [`${one.resourceType}/${one.id}`, one]));
  const leads = (value: unknown): boolean =>
    [...referencesIn(value)].some(
      (next) => next !== order.subject.reference && (next === name || leads(byName.get(next))),
    );
  const { resourceType, id, status, intent, code, subject, ...rest } = order;
  const kept = Object.entries(rest).flatMap(([key, value]) =>
    leads(value) ? [[key, Array.isArray(value) ? value.filter(leads) : value]] : [],
  );
  return [
    { resourceType, id, status, intent, code, subject, ...Object.fromEntries(kept) },
    ...around,
  ];
}

describe('no loss is silent', () => {
  it('the manual lists exactly the elements that may go without a warning', () => {
    expect(DOCUMENTED).to.have.members([...NOT_NEEDED]);
  });

  for (const [message, version] of [
    ['ORM^O01', '2.3'],
    ['ORM^O01', '2.5.1'],
    ['OML^O21', '2.5.1'],
    ['OMG^O19', '2.9'],
    ['OMI^O23', '2.7'],
  ]) {
    it(`each element of a rich order changes ${message} ${version}, is named in a warning, or is documented`, () => {
      const destination = destinationWith({ message, version });
      const silent: string[] = [];
      let changed = 0;
      for (const { resourceType, id } of richOrder()) {
        const name = `${resourceType}/${id}`;
        const [graph] = gatherFromResources(leadingTo(name)).graphs;
        const original = writeGraph(graph, destination)!;
        const targets = [{ key: graph.key, resource: graph.order }, ...graph.targets.values()];
        const { resource } = targets.find(({ key }) => key === name)!;
        for (const { key, value, put, paths } of leaves(resource, [resource.resourceType])) {
          if (isDocumented(paths) || isNamed(original.warnings, resource, paths)) continue;
          // A reference is altered by leading it nowhere.
          const link = [...graph.targets].find(
            ([one]) => key === 'reference' && (put('?'), one.reference === '?'),
          );
          if (link) (graph.targets as Map<any, any>).delete(link[0]);
          put(other(key, value));
          let altered;
          try {
            altered = writeGraph(graph, destination);
          } catch (error) {
            if (!(error instanceof Hl7Error)) throw error;
          }
          put(value);
          if (link) (graph.targets as Map<any, any>).set(...link);

          if (altered?.text !== original.text) changed++;
          else if (
            !isNamed(altered.warnings, resource, paths) &&
            String(altered.warnings) === String(original.warnings)
          )
            silent.push(`${resource.id}: ${paths.at(-1)}`);
        }
      }
      expect(silent).to.eql([]);
      expect(changed).to.be.above(250);
    });
  }
});
