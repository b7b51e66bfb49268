import type { Quantity } from 'fhir/r4.js';
import { repeat, type Component } from '../../../v2/write.js';
import { PRIORITY } from '../../tables/timing.js';
import { cq, fromTable, nm } from '../datatypes/coded.js';
import { wholeSpan, type Schedule } from '../datatypes/schedule.js';
import { joined, labelled, quantityWords, unitOf } from '../datatypes/words.js';
import type { Writer } from '../writer.js';

/** TQ, for ORC-7 and OBR-27 of an ORM, which has no TQ1 in any version. */
export function tq(schedule: Schedule, w: Writer): Component[] {
  const { quantity, patterns, times, duration, count, eachLasts } = schedule;
  const spanOf = (length: Quantity | undefined): string | undefined => {
    const whole = length && wholeSpan(Number(length.value), unitOf(length));
    return whole && `${whole.letter}${whole.count}`;
  };
  const span = spanOf(duration);
  const each = w.from('2.3.1', () => spanOf(eachLasts));
  const total = span && w.from('2.3.1', () => nm(count));
  const text = joined(
    schedule.text,
    !span && labelled('For', quantityWords(duration)),
    !each && labelled('Each for', quantityWords(eachLasts)),
    span && !total && count !== undefined && `${count} times in all`,
  );
  if (schedule.patternText) w.remark(`Timing: ${schedule.patternText}`);
  const lasts = span ?? (count === undefined ? '' : `X${count}`);
  // OBR-27 is a copy of ORC-7, whose priority is in the destination's code already.
  w.mappedFields.add('OBR-27.6');
  return [
    // 2.3 requires the field, and 1 is what an empty quantity means.
    [nm(quantity?.value) ?? w.before('2.3.1', () => '1'), unitOf(quantity)],
    [patterns.join(' '), times.map((time) => time.slice(0, 4)).join(',')],
    lasts,
    schedule.start,
    schedule.end,
    schedule.priorities.join(' '),
    schedule.condition,
    text,
    '',
    '',
    each,
    total,
  ];
}

export function writeTq1(schedule: Schedule, w: Writer): void {
  const isEmpty = Object.values(schedule)
    .flat()
    .every((value) => value === undefined);
  if (isEmpty) return;
  const [priority = 'R', ...further] = schedule.priorities;
  if (w.isLoi && further.length > 0) w.remark('Priority: as needed');
  const isStandard = (code: string): boolean =>
    code === 'PRN' || PRIORITY.has(code.replace(/^T[SMHDWL]\d+$/, 'T'));
  w.add('TQ1', {
    1: 1,
    2: cq(schedule.quantity, 'TQ1-2', w),
    3: repeat(
      ...schedule.patterns.map((code, index) => [[code, index === 0 ? schedule.patternText : '']]),
    ),
    4: repeat(...schedule.times),
    6: cq(schedule.duration, 'TQ1-6', w),
    7: schedule.start,
    8: schedule.end,
    // LOI requires a priority, and an empty one means routine.
    9: w.repeatUpTo(Infinity, w.isLoi ? [priority] : schedule.priorities, (code) =>
      fromTable(code, '0485', isStandard(code)),
    ),
    10: schedule.condition,
    11: schedule.text,
    13: cq(schedule.eachLasts, 'TQ1-13', w),
    14: nm(schedule.count),
  });
}
