import { isatty } from 'node:tty';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Hands our signals on to a child that has the terminal. Gives the function that ends that. */
export function forwardSignals(send: (signal: NodeJS.Signals) => void): () => void {
  const forward = (name: NodeJS.Signals): void => {
    // A terminal sends these two to the child itself, and many tools take a second one for "at once".
    const isFromTerminal = ['SIGINT', 'SIGQUIT'].includes(name) && [0, 2].some((descriptor) => isatty(descriptor));
    if (!isFromTerminal) send(name);
  };
  FORWARDED.forEach((name) => process.on(name, forward));
  return () => FORWARDED.forEach((name) => process.off(name, forward));
}
