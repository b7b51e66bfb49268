// Checks a message against an HL7 conformance profile in NIST's XML: usage, cardinality and length.
// Conditional usage needs the profile's predicates, and counts as optional here.
import type { Message } from '../../src/v2/message.js';

interface Node {
  tag: string;
  attributes: Record<string, string>;
  children: Node[];
}

/** The elements of an XML file that has no text worth reading. */
function parseXml(xml: string): Node {
  const open: Node[] = [{ tag: '', attributes: {}, children: [] }];
  for (const [, closes, tag, rest, isEmpty] of xml
    .replace(/<!--[^]*?-->/g, '')
    .matchAll(/<(\/?)(\w+)((?:"[^"]*"|[^>"/])*)(\/?)>/g)) {
    if (closes) {
      open.pop();
      continue;
    }
    const attributes = Object.fromEntries(
      [...rest.matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, value]),
    );
    const node = { tag, attributes, children: [] };
    open.at(-1)!.children.push(node);
    if (!isEmpty) open.push(node);
  }
  return open[0].children[0];
}

const maxOf = ({ attributes: { Max } }: Node) => (Max === '*' ? Infinity : Number(Max));

/** Gives a function that lists what a message breaks of one of the profile's message structures. */
export function readProfile(xml: string) {
  const root = parseXml(xml);
  const [structures, segments, types] = ['Messages', 'Segments', 'Datatypes'].map(
    (tag) =>
      new Map(
        root.children
          .find((one) => one.tag === tag)!
          .children.map((one) => [one.attributes.ID, one]),
      ),
  );
  const partsOf = (node: Node | undefined) =>
    node?.children.filter(({ tag }) => tag === 'Field' || tag === 'Component') ?? [];
  const nameOf = (node: Node) => segments.get(node.attributes.Ref)!.attributes.Name;
  const opens = (node: Node, name: string): boolean => {
    if (node.tag === 'Segment') return nameOf(node) === name;
    const firstRequired = node.children.findIndex(({ attributes }) => attributes.Usage === 'R');
    return node.children.slice(0, firstRequired + 1).some((child) => opens(child, name));
  };

  return (message: Message, structure: string): string[] => {
    const faults: string[] = [];
    let next = 0;

    function checkPart(raw: string, rule: Node, type: string, place: string, delimiters: string[]) {
      const parts = partsOf(types.get(type));
      if (raw === '""') return;
      if (parts.length === 0 || delimiters.length === 0) {
        if (raw.length > Number(rule.attributes.MaxLength)) faults.push(`${place} is too long`);
        return;
      }
      const values = raw.split(delimiters[0]);
      if (values.length > parts.length) faults.push(`${place} has too many parts`);
      parts.forEach((part, index) => {
        const [value = '', at] = [values[index], `${place}.${index + 1}`];
        if (hasRightUsage(value !== '', part, at) && value)
          checkPart(value, part, part.attributes.Datatype, at, delimiters.slice(1));
      });
    }

    function hasRightUsage(isPresent: boolean, { attributes: { Usage } }: Node, place: string) {
      const fault = isPresent ? Usage === 'X' && 'is not allowed' : Usage === 'R' && 'is missing';
      if (fault) faults.push(`${place} ${fault}`);
      return !fault;
    }

    function checkSegment(rule: Node) {
      const segment = message.segments[next++];
      const definition = segments.get(rule.attributes.Ref)!;
      const fields = partsOf(definition);
      if (segment.fieldCount > fields.length) faults.push(`${segment.name} has too many fields`);
      fields.forEach((field, index) => {
        const [raw, place] = [segment.rawField(index + 1), `${segment.name}-${index + 1}`];
        if (/^MSH-[12]$/.test(place) || !hasRightUsage(raw !== '', field, place) || !raw) return;
        const repetitions = raw.split('~');
        if (repetitions.length > maxOf(field)) faults.push(`${place} repeats too often`);
        const cases = definition.children.find(({ tag }) => tag === 'DynamicMapping')?.children[0]
          .children;
        const varied =
          place === 'OBX-5' &&
          cases?.find(({ attributes }) => attributes.Value === segment.rawField(2));
        if (place === 'OBX-5' && !varied)
          return void faults.push(`OBX-2 ${segment.rawField(2)} is not allowed`);
        for (const one of repetitions)
          checkPart(one, field, (varied || field).attributes.Datatype, place, ['^', '&']);
      });
    }

    function checkGroup(group: Node) {
      for (const rule of group.children) {
        const name = rule.tag === 'Segment' ? nameOf(rule) : rule.attributes.Name;
        let count = 0;
        // A further one than may stand here can belong to an outer group, such as the next order.
        for (
          ;
          next < message.segments.length &&
          count < Math.max(1, maxOf(rule)) &&
          opens(rule, message.segments[next].name);
          count++
        ) {
          if (rule.tag === 'Segment') checkSegment(rule);
          else checkGroup(rule);
        }
        hasRightUsage(count > 0, rule, name);
      }
    }

    checkGroup(structures.get(structure)!);
    if (next < message.segments.length)
      faults.push(`${message.segments[next].name} is misplaced, or repeats too often`);
    return [...new Set(faults)];
  };
}
