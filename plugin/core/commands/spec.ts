// A command as plain data. The command line, completion, Nx's executors and Rush's commands are all made from this.
import { runAndPresent, type OutputOptions, type Presentation } from '../output/present';
import type { CommonOptions, Outcome } from '../worktree/enter';

export interface Flag {
  /** As the help shows it: `-t, --to <project>`. `--no-lfs` sets `lfs` to false. */
  usage: string;
  help: string;
  /** A `list` may be given several times. */
  type?: 'list' | 'number';
  choices?: readonly string[];
  isRequired?: boolean;
  /** The name of its option, where that does not follow from the usage. */
  key?: string;
  /** Another name for it under Nx, which keeps some for itself. False where Nx's targets do not take it. */
  nx?: string | false;
}

export interface CommandSpec {
  /** Its words and arguments: `worktree add <path> [ref]`. */
  usage: string;
  help: string;
  /** What follows "monosparse". */
  example: string;
  flags?: readonly Flag[];
  /** The values that its first argument may have. */
  choices?: readonly string[];
  /** Set where all words from the first argument on are another program's. */
  passesThrough?: boolean;
  /** The plugins that offer it, as `nx run sparse:NAME` and as `rush sparse-NAME`. */
  plugins?: readonly ('nx' | 'rush')[];
  /** Rush has no arguments, so there this flag stands for the first. Nx takes it too. */
  argumentFlag?: Flag;
  /** Gives the exit code. A command that only groups others has none. */
  run?: (options: CommonOptions & OutputOptions) => Promise<number>;
}

export const flag = (usage: string, help: string, more?: Partial<Flag>): Flag => ({ usage, help, ...more });

export const listFlag = (usage: string, help: string, more?: Partial<Flag>): Flag =>
  flag(usage, help, { type: 'list', ...more });

/** The words of a command's name, without the arguments. */
export const wordsOfCommand = ({ usage }: CommandSpec): string[] => usage.replace(/ [<[].*/, '').split(' ');

export const commandsOfPlugin = (all: readonly CommandSpec[], plugin: 'nx' | 'rush'): Map<string, CommandSpec> =>
  new Map(all.filter(({ plugins }) => plugins?.includes(plugin)).map((spec) => [wordsOfCommand(spec).join('-'), spec]));

export function partsOfFlag({ usage, key }: Flag): {
  short?: string;
  long: string;
  value?: string;
  key: string;
  isNegation: boolean;
} {
  const [, short, long = '', value] = /^(?:(-\w), )?(\S+)(?: <(.+)>)?$/.exec(usage) ?? [];
  const camelCase = long.replace(/^--(no-)?/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return { short, long, value, key: key ?? camelCase, isNegation: key === undefined && long.startsWith('--no-') };
}

/**
 * Runs an operation and prints its result. `load` imports the operation only then, to keep start-up short. The options hold
 * the command's flags and arguments, which the entry point has checked.
 */
export function presented<T extends CommonOptions, R extends Outcome>(
  load: () => Promise<((options: T) => Promise<R>) | ((options?: T) => Promise<R>)>,
  show: Presentation<NoInfer<R>> | ((options: T) => Presentation<NoInfer<R>>),
): NonNullable<CommandSpec['run']> {
  return (options) =>
    runAndPresent(
      options,
      async (events) => (await load())({ ...(options as T), ...events }),
      typeof show === 'function' ? show(options as T) : show,
    );
}
