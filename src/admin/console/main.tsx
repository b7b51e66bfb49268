import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Session } from '../api-types.js';
import { setToken, SIGNED_OUT, useApi } from './api.js';
import { go, href, usePlace, type Place } from './location.js';
import { AttentionPage } from './pages/attention.js';
import { AuditPage } from './pages/audit.js';
import { MessagePage } from './pages/message.js';
import { MessagesPage } from './pages/messages.js';
import { OrderPage } from './pages/order.js';
import { OverviewPage } from './pages/overview.js';
import { SignIn } from './pages/sign-in.js';
import { TryPage } from './pages/try.js';
import { SessionContext } from './parts/action.js';
import { Empty, Pending } from './parts/basics.js';
import './styles/base.css';
import './styles/parts.css';
import './styles/narrow.css';

const THEME = 'ordergate-theme';
const TITLES: Readonly<Record<string, string>> = {
  '': 'Overview',
  attention: 'Attention',
  messages: 'Messages',
  order: 'Order',
  try: 'Try',
  audit: 'Audit',
};

function Page({ page, id, query }: Place): JSX.Element {
  if (page === '') return <OverviewPage />;
  if (page === 'attention') return <AttentionPage query={query} />;
  if (page === 'messages')
    return id ? <MessagePage key={id} id={id} /> : <MessagesPage query={query} />;
  if (page === 'order') return <OrderPage reference={query.reference ?? ''} />;
  if (page === 'try') return <TryPage />;
  if (page === 'audit') return <AuditPage cursor={query.cursor} />;
  return <Empty title="There is no such page" />;
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  dataset.theme = (dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  localStorage.setItem(THEME, dataset.theme);
}

function Header({ session, page }: { session: Session; page: string }): JSX.Element {
  const [number, setNumber] = useState('');
  const pages = [
    '',
    'attention',
    'messages',
    'try',
    ...(session.role === 'operator' ? ['audit'] : []),
  ];
  const find = (event: Event): void => {
    event.preventDefault();
    go('messages', { number: number.trim() });
    setNumber('');
  };
  const signOut = (): void => {
    setToken(undefined);
    location.reload();
  };
  return (
    <header class="top">
      <a class="brand" href={href('')}>
        <img src="icon.svg" alt="" width={24} height={24} /> ordergate
      </a>
      <nav>
        {pages.map((path) => (
          <a key={path} href={href(path)} aria-current={path === page ? 'page' : undefined}>
            {TITLES[path]}
          </a>
        ))}
      </nav>
      <form role="search" onSubmit={find}>
        <input
          id="find"
          type="search"
          aria-label="Find an order by its number"
          placeholder="Find an order number  ( / )"
          value={number}
          onInput={(event) => setNumber(event.currentTarget.value)}
        />
      </form>
      <button class="quiet" onClick={switchTheme} aria-label="Switch between light and dark">
        Theme
      </button>
      {session.signedIn && (
        <button class="quiet" onClick={signOut}>
          Sign out {session.name}
        </button>
      )}
    </header>
  );
}

function App(): JSX.Element {
  const place = usePlace();
  const session = useApi<Session>('session');
  useEffect(() => {
    const focusSearch = (event: KeyboardEvent): void => {
      if (event.key !== '/' || (event.target as Element).closest('input, textarea')) return;
      event.preventDefault();
      document.getElementById('find')?.focus();
    };
    addEventListener('keydown', focusSearch);
    addEventListener(SIGNED_OUT, session.reload);
  }, []);
  useEffect(() => {
    document.title = `${TITLES[place.page] ?? 'Not found'} · ordergate`;
  }, [place.page]);

  if (session.error?.status === 401) return <SignIn onSignedIn={session.reload} />;
  if (!session.data) return <Pending error={session.error} />;
  return (
    <SessionContext.Provider value={session.data}>
      <Header session={session.data} page={place.page} />
      <main>
        <Page {...place} />
      </main>
    </SessionContext.Provider>
  );
}

const theme = localStorage.getItem(THEME);
if (theme) document.documentElement.dataset.theme = theme;
render(<App />, document.body);
