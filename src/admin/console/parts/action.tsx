import { createContext, type ComponentChildren, type JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Counts, Session } from '../../api-types.js';

export const SessionContext = createContext<Session | undefined>(undefined);

export const ASK_BEFORE_REJECTED =
  'The sender was told of the refusal, and may have placed the order anew. Retry all the same?';

interface Props {
  /** May give a line that says what it did. */
  run: () => Promise<string | void>;
  /** A question to put first. */
  ask?: string;
  primary?: boolean;
  /** Shown to read-only callers too. */
  forAnyone?: boolean;
  children: ComponentChildren;
}

/** A button that calls the API, and tells the outcome beside itself. */
export function Action({ run, ask, primary, forAnyone, children }: Props): JSX.Element | null {
  const [isBusy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<{ text: string | void; tone: string }>();
  if (useContext(SessionContext)?.role !== 'operator' && !forAnyone) return null;
  const click = (): void => {
    if (ask && !confirm(ask)) return;
    setBusy(true);
    run()
      .then((text) => setOutcome({ text, tone: 'dim' }))
      .catch((error: Error) => setOutcome({ text: error.message, tone: 'fault' }))
      .finally(() => setBusy(false));
  };
  return (
    <span class="action">
      <button type="button" class={primary ? 'primary' : ''} disabled={isBusy} onClick={click}>
        {children}
      </button>
      {outcome?.text && (
        <span role="status" class={outcome.tone}>
          {outcome.text}
        </span>
      )}
    </span>
  );
}

export function describeCounts({ changed, unchanged }: Counts): string {
  return `${changed} done${unchanged ? `, ${unchanged} could not be` : ''}`;
}
