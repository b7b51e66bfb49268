import { useEffect, useState } from 'preact/hooks';
import { withQuery, type Query } from './api.js';

// The place is in the fragment, which is sent to no server or proxy: it can hold a patient's number.

export interface Place {
  page: string;
  id?: string;
  query: Query;
}

export function href(path: string, query?: Query): string {
  return `#/${withQuery(path, query)}`;
}

export function go(path: string, query?: Query): void {
  location.hash = href(path, query);
}

export function usePlace(): Place {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const update = (): void => setHash(location.hash);
    addEventListener('hashchange', update);
    update();
    return () => removeEventListener('hashchange', update);
  }, []);
  const [path = '', search] = hash.replace(/^#\/?/, '').split('?');
  const [page = '', id] = path.split('/');
  return { page, id, query: Object.fromEntries(new URLSearchParams(search)) };
}
