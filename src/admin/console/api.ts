import { useCallback, useEffect, useState } from 'preact/hooks';
import type { ErrorAnswer, Fault } from '../api-types.js';

export type Query = Record<string, string | undefined>;

const TOKEN = 'ordergate-token';
export const SIGNED_OUT = 'ordergate-signed-out';

export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly fault: Fault,
  ) {
    super(fault.text);
  }
}

/** The token lasts as long as the tab. It is in no cookie, so no other site's request carries it. */
export function setToken(token: string | undefined): void {
  if (token) sessionStorage.setItem(TOKEN, token);
  else sessionStorage.removeItem(TOKEN);
}

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => !!entry[1]);
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN);
  const headers = token ? { authorization: `Bearer ${token.replace(/[^!-~]/g, '?')}` } : undefined;
  const response = await fetch(`api/${path}`, { ...init, headers }).catch(() => {
    throw new ApiError(0, { code: 'unreachable', text: 'The gateway does not answer.' });
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== 'session') dispatchEvent(new Event(SIGNED_OUT));
  const { error } = (await response.json().catch(() => ({}))) as Partial<ErrorAnswer>;
  const fault = error ?? { code: 'status', text: `The gateway answered ${response.status}.` };
  throw new ApiError(response.status, fault);
}

export async function get<T>(path: string): Promise<T> {
  return (await (await request(path)).json()) as T;
}

export async function post<T>(path: string, body?: string): Promise<T> {
  return (await (await request(path, { method: 'POST', body })).json()) as T;
}

export async function download(query: Query): Promise<void> {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await request(withQuery('batch', query))).blob());
  link.download = 'messages.hl7';
  link.click();
  URL.revokeObjectURL(link.href);
}

export interface Loaded<T> {
  data?: T;
  error?: ApiError;
  reload: () => void;
}

/** What a path answers, asked again at an interval while the tab is in view. */
export function useApi<T>(path: string, interval?: number): Loaded<T> {
  const [state, setState] = useState<{ path: string; data?: T; error?: ApiError }>({ path });
  const [round, setRound] = useState(0);
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    const load = async (isFirst: boolean): Promise<void> => {
      try {
        const data = isFirst || !document.hidden ? await get<T>(path) : undefined;
        if (isCurrent && data) setState({ path, data });
      } catch (error) {
        const failed = { path, error: error as ApiError };
        if (isCurrent) setState((last) => (last.path === path ? { ...last, ...failed } : failed));
      }
      if (isCurrent && interval) timer = setTimeout(() => void load(false), interval);
    };
    void load(true);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [path, interval, round]);
  const reload = useCallback(() => setRound((last) => last + 1), []);
  return state.path === path ? { ...state, reload } : { reload };
}
