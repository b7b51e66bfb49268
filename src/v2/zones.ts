const MINUTE = 60_000;
const DAY = 86_400_000;
const MAX_REMEMBERED_DAYS = 50_000;
const FIXED_OFFSET = /^([+-])(\d\d):?(\d\d)$/;

/** The rules of one zone. Offsets are minutes east of UTC. */
interface ZoneRules {
  atInstant(epochMs: number): number;
  /** `wallMs` is the local clock's reading, counted as if it were UTC. */
  atWallClock(wallMs: number): number;
  /** Whether the local clock shows that reading twice, because it is put back. */
  isRepeated(wallMs: number): boolean;
}

const zones = new Map<string, ZoneRules>();

/** `zone` is an IANA name, `UTC`, or an offset such as `-05:00`. Throws RangeError for others. */
export function zoneRules(zone: string): ZoneRules {
  let rules = zones.get(zone);
  if (!rules) zones.set(zone, (rules = fixedRules(zone) ?? namedRules(zone)));
  return rules;
}

export function isZone(zone: string): boolean {
  try {
    zoneRules(zone);
    return true;
  } catch {
    return false;
  }
}

function fixedRules(zone: string): ZoneRules | undefined {
  const match = FIXED_OFFSET.exec(zone === 'UTC' || zone === 'Z' ? '+0000' : zone);
  if (!match) return undefined;
  const minutes = Number(match[2]) * 60 + Number(match[3]);
  const offset = match[1] === '-' ? 0 - minutes : minutes;
  return { atInstant: () => offset, atWallClock: () => offset, isRepeated: () => false };
}

function namedRules(timeZone: string): ZoneRules {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const lookUp = (epochMs: number): number => {
    const offset = /GMT([+-]\d\d:\d\d)/.exec(format.format(epochMs))?.[1] ?? 'UTC';
    return zoneRules(offset).atInstant(epochMs);
  };

  // Intl takes microseconds a call, and on all but two days a year one answer serves the day.
  const midnights = new Map<number, number>();
  const atMidnight = (day: number): number => {
    if (midnights.size > MAX_REMEMBERED_DAYS) midnights.clear();
    let offset = midnights.get(day);
    if (offset === undefined) midnights.set(day, (offset = lookUp(day * DAY)));
    return offset;
  };
  const atInstant = (epochMs: number): number => {
    const day = Math.floor(epochMs / DAY);
    const offset = atMidnight(day);
    return offset === atMidnight(day + 1) ? offset : lookUp(epochMs);
  };

  // A reading that occurs twice is the first; one that was skipped keeps the offset before it.
  const atWallClock = (wallMs: number): number => {
    const day = Math.floor(wallMs / DAY);
    const before = atMidnight(day - 1);
    const after = atMidnight(day + 2);
    if (before === after || atInstant(wallMs - before * MINUTE) === before) return before;
    return atInstant(wallMs - after * MINUTE) === after ? after : before;
  };
  const isRepeated = (wallMs: number): boolean => {
    const first = atWallClock(wallMs);
    const after = atMidnight(Math.floor(wallMs / DAY) + 2);
    return after < first && atInstant(wallMs - after * MINUTE) === after;
  };
  return { atInstant, atWallClock, isRepeated };
}
