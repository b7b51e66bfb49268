/** The command was called wrongly. It is shown without a stack, and the exit code is 2. */
export class UsageError extends Error {}
