// Runs in a process of its own, since loading Rush is slow and can end the process.
import { createRequire } from 'node:module';
import type * as Rush from '@rushstack/rush-sdk';

const silence = new Proxy({}, { get: () => (): void => undefined }) as Rush.IGetChangedProjectsOptions['terminal'];

/** The SDK is a facade over the repository's own rush-lib. Only its types are used, so that we install no Rush. */
async function printChanged(rushLib: string, commit: string): Promise<void> {
  const { ProjectChangeAnalyzer, RushConfiguration } = createRequire(__filename)(rushLib) as typeof Rush;
  const analyzer = new ProjectChangeAnalyzer(RushConfiguration.loadFromDefaultLocation());
  // The options that `rush list` passes.
  const options = {
    targetBranchName: commit,
    terminal: silence,
    includeExternalDependencies: true,
    enableFiltering: false,
  };
  const projects = await analyzer.getChangedProjectsAsync(options);
  process.stdout.write(`\n${JSON.stringify(Array.from(projects, (project) => project.packageName))}\n`);
}

void printChanged(process.argv[2] ?? '', process.argv[3] ?? 'HEAD');
