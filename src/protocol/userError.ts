/** An error that the user can fix. Its message is shown as it is. All of them are defined in `errors/`. */
export class UserError extends Error {
  constructor(
    readonly id: number,
    message: string,
  ) {
    super(message);
  }
}

/** There is no Python, or none that is new enough. */
export class InterpreterError extends UserError {}

/** Makes an entry of the catalogue: a function that returns the error. */
export function define<Args extends unknown[]>(
  id: number,
  message: (...args: Args) => string,
  Kind = UserError,
) {
  return Object.assign((...args: Args) => new Kind(id, message(...args)), { id });
}

/** Every error outside the catalogue, such as one that debugpy sent, has the id 1. */
export const idOf = (error: unknown) => (error instanceof UserError ? error.id : 1);

/** This goes by the words, because a problem arrives as text from the runtime and from a debug session. */
export function lacksRunner(message: string): boolean {
  return /^\S+ is not installed for |^pytest \S+ is too old/.test(message);
}

/** Another interpreter, or a new environment, is the remedy for this problem. */
export function concernsInterpreter(message: string): boolean {
  return lacksRunner(message) || /(Install|Choose) Python 3\.\d+ or newer/.test(message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
