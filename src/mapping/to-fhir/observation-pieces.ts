import type { Segment } from '../../v2/message.js';
import type { Context } from './context.js';
import { continuesData } from './datatypes/attachment.js';
import type { ObservationGroup } from './groups.js';

/** The OBXs that hold one value. There is always one. */
export type Pieces = [ObservationGroup, ...ObservationGroup[]];

const TEXT_TYPES = new Set(['ST', 'TX', 'FT']);

/** OBX-2. */
export function valueType(context: Context, obx: Segment): string {
  return context.code(obx.field(2)).toUpperCase();
}

export function isTextType(type: string): boolean {
  return TEXT_TYPES.has(type);
}

/** OBX-11 `D`. */
export function isDeleted(context: Context, obx: Segment): boolean {
  return context.code(obx.field(11)).toUpperCase() === 'D';
}

/**
 * Gathers the OBXs in a row that share OBX-3 and OBX-4, and hold lines of one text or chunks of
 * one file. "No history of" and "contrast reaction" must not become two answers.
 */
export function gatherPieces(context: Context, groups: readonly ObservationGroup[]): Pieces[] {
  const values: Pieces[] = [];
  for (const group of groups) {
    const pieces = values.at(-1);
    if (pieces && continues(context, pieces[0].obx, group.obx)) pieces.push(group);
    else values.push([group]);
  }
  return values;
}

function continues(context: Context, first: Segment, next: Segment): boolean {
  if (first.rawField(4) !== next.rawField(4) || questionOf(first) !== questionOf(next))
    return false;
  // Another name for the code, another unit or another time shows another observation.
  const differs = ([field, component]: readonly [number, number]): boolean => {
    const [ours, theirs] = [first.peek(field, component), next.peek(field, component)];
    return ours !== '' && theirs !== '' && ours !== theirs;
  };
  if (OWN_FACTS.some(differs) || isDeleted(context, first) !== isDeleted(context, next))
    return false;

  const [type, nextType] = [valueType(context, first), valueType(context, next)];
  if (type === 'ED') return (nextType === 'ED' || nextType === '') && continuesData(first, next);
  // With no code at all, only a narrative is known to go on: two STs may answer two questions.
  if (questionOf(first) === '' && type !== 'TX' && type !== 'FT') return false;
  return [type, nextType].every((name) => name === '' || isTextType(name));
}

const OWN_FACTS = [
  [3, 2],
  [6, 1],
  [14, 1],
] as const;

function questionOf(obx: Segment): string {
  const code = obx.field(3).component(1).raw.trim();
  return code || obx.rawField(3);
}
