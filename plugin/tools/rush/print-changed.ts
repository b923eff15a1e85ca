// Runs in a process of its own, since loading Rush is slow and can end the process. The SDK hands over the repository's
// own rush-lib, which `_RUSH_LIB_PATH` names.
import { ProjectChangeAnalyzer, RushConfiguration, type IGetChangedProjectsOptions } from '@rushstack/rush-sdk';

const silence = new Proxy({}, { get: () => (): void => undefined }) as IGetChangedProjectsOptions['terminal'];

async function printChanged(commit: string): Promise<void> {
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

void printChanged(process.argv[2] ?? 'HEAD');
