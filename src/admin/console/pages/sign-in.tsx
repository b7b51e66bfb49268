import type { JSX, TargetedEvent } from 'preact';
import { useState } from 'preact/hooks';
import { get, setToken, type ApiError } from '../api.js';
import { Notice } from '../parts/basics.js';

export function SignIn({ onSignedIn }: { onSignedIn: () => void }): JSX.Element {
  const [fault, setFault] = useState<string>();
  const signIn = (event: TargetedEvent<HTMLFormElement>): void => {
    event.preventDefault();
    setToken((new FormData(event.currentTarget).get('token') as string).trim());
    get('session').then(onSignedIn, ({ status, message }: ApiError) => {
      setToken(undefined);
      setFault(status === 401 ? 'The gateway does not know that token.' : message);
    });
  };
  return (
    <form class="card editor sign-in" onSubmit={signIn}>
      <h1 class="brand">
        <img src="icon.svg" alt="" width={28} height={28} /> ordergate
      </h1>
      <label>
        Token
        <input name="token" type="password" autocomplete="current-password" autofocus required />
      </label>
      {fault && <Notice tone="bad">{fault}</Notice>}
      <button class="primary">Sign in</button>
      <span class="dim">Tokens are set in the config, under http.tokens.</span>
    </form>
  );
}
