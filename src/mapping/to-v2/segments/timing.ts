import { repeat, type Component } from '../../../v2/write.js';
import { cq, nm } from '../datatypes/coded.js';
import { wholeSpan, type Schedule } from '../datatypes/schedule.js';
import type { Writer } from '../writer.js';

/** TQ, for ORC-7 and OBR-27 of an ORM, which has no TQ1 in any version. */
export function tq(schedule: Schedule, w: Writer): Component[] {
  const { quantity, patterns, times, duration, count, eachLasts } = schedule;
  if (quantity?.code ?? quantity?.unit) w.notCarried('the units of quantity');
  if (eachLasts) w.notCarried('occurrenceTiming.repeat.duration');
  const span = duration && wholeSpan(Number(duration.value), duration.code ?? duration.unit);
  if (duration && !span) w.notCarried('this occurrenceTiming.repeat.boundsDuration');
  if (span && count !== undefined && !w.since('2.3.1')) w.notCarried('a count beside a duration');
  const lasts = span ? `${span.letter}${span.count}` : count === undefined ? '' : `X${count}`;
  // OBR-27 is a copy of ORC-7, whose priority is in the destination's code already.
  w.mappedFields.add('OBR-27.6');
  return [
    // 2.3 requires the field, and 1 is what an empty quantity means.
    nm(quantity?.value) ?? w.before('2.3.1', '1'),
    [patterns.join(' '), times.map((time) => time.slice(0, 4)).join(',')],
    lasts,
    schedule.start,
    schedule.end,
    schedule.priorities.join(' '),
    schedule.condition,
    schedule.text,
    '',
    '',
    '',
    span && w.from('2.3.1', nm(count)),
  ];
}

export function writeTq1(schedule: Schedule, w: Writer): void {
  const isEmpty = Object.values(schedule)
    .flat()
    .every((value) => value === undefined);
  if (isEmpty) return;
  w.add('TQ1', {
    1: 1,
    2: cq(schedule.quantity, 'TQ1-2', w),
    3: repeat(...schedule.patterns),
    4: repeat(...schedule.times),
    6: cq(schedule.duration, 'TQ1-6', w),
    7: schedule.start,
    8: schedule.end,
    9: repeat(...schedule.priorities),
    10: schedule.condition,
    11: schedule.text,
    13: cq(schedule.eachLasts, 'TQ1-13', w),
    14: nm(schedule.count),
  });
}
