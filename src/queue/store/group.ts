import type { Direction, MessageState } from '../message.js';

/** Each message is in exactly one group, so that a count is the size of a set. */
export interface Group {
  state: MessageState;
  /** Empty unless failed or rejected. */
  code: string;
  direction: Direction;
  channel: string;
}

/** An error code as it stands in a group's name, `state|code|direction|channel`. */
export function groupCode(code: string): string {
  return code.replaceAll('|', '/');
}

export function parseGroup(name: string): Group {
  const [state, code = '', direction, ...channel] = name.split('|');
  return {
    state: state as MessageState,
    code,
    direction: direction as Direction,
    channel: channel.join('|'),
  };
}
