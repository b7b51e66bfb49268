// What a filler makes of the orders that it is sent. It uses no code of the product's.

export interface FillerOrder {
  status?: string;
  priority?: string;
}

const STATUS_AFTER = { NW: 'active', HD: 'on-hold', RL: 'active', CA: 'revoked' };
const PRIORITIES = { S: 'stat', A: 'asap', R: 'routine' };

/** What each ORC of an ORM asks for. */
export function requestsIn(text: string) {
  const orcs = text.split('\r').filter((line) => line.startsWith('ORC|'));
  return orcs.map((line) => {
    const [, control, number, , , , , timing = ''] = line.split('|');
    const priority: string | undefined = PRIORITIES[timing.split('^')[5]];
    return { control, placer: number.split('^')[0], priority };
  });
}

export function afterRequest(
  known: FillerOrder | undefined,
  { control, priority }: ReturnType<typeof requestsIn>[number],
): FillerOrder {
  return {
    status: STATUS_AFTER[control] ?? known?.status,
    priority: control === 'NW' || control === 'XO' ? priority : known?.priority,
  };
}
