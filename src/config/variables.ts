import { BadValue } from './faults.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Replaces `${NAME}` and `${NAME:-fallback}`. `$${` stands for `${`. */
export function substitute(text: string, env: Environment): string {
  return text.replace(/\$\$\{|\$\{[^}]*\}?/g, (reference) => {
    if (reference === '$${') return '${';
    const [, name, fallback] = /^\$\{([A-Za-z_]\w*)(?::-(.*))?\}$/s.exec(reference) ?? [];
    if (!name) {
      throw new BadValue('has a "${" that is not ${NAME} or ${NAME:-fallback}; "$${" writes one');
    }
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (value) return value;
    if (fallback !== undefined) return fallback;
    throw new BadValue(`the environment variable ${name} is ${value === '' ? 'empty' : 'not set'}`);
  });
}
