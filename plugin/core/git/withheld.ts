// Variables that only Git may see, such as a job's token while the repository's install scripts run.

/** The token that the user gives us for Git. No install needs it. */
export const TOKEN_VARIABLE = 'MONOSPARSE_TOKEN';

const withheld: NodeJS.ProcessEnv = {};

export function variablesForGit(): NodeJS.ProcessEnv {
  return withheld;
}

/** Hides variables from all but Git. They leave `process.env`, since a tool that we load would pass that on. */
export async function withholding<T>(names: readonly string[], run: () => Promise<T>): Promise<T> {
  const taken = names.filter((name) => process.env[name] !== undefined);
  const move = (from: NodeJS.ProcessEnv, to: NodeJS.ProcessEnv): void => {
    for (const name of taken) {
      to[name] = from[name];
      delete from[name];
    }
  };
  move(process.env, withheld);
  return run().finally(() => move(withheld, process.env));
}
