export interface ConfigProblem {
  /** The key, such as `feeds[0].port`; empty for a fault of the whole file. */
  path: string;
  /** What is wrong and what to do. It never quotes a secret. */
  text: string;
  line?: number;
}

/** The config cannot be used. The message lists every problem, one a line. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(
    readonly problems: readonly ConfigProblem[],
    readonly file?: string,
  ) {
    super(problems.map((problem) => describe(problem, file)).join('\n'));
  }
}

function describe({ path, text, line }: ConfigProblem, file: string | undefined): string {
  const place = file && line ? `${file}:${line}` : file;
  return [place, path, text].filter(Boolean).join(': ');
}
