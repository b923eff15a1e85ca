// Runs in a process of its own, since Nx fixes its workspace root when first loaded.
import { writeFileSync } from 'node:fs';
import { computeNxFacts } from './installed';

/** Nx nests the real causes, and some of them are [file, error] pairs. */
function causes(error: unknown, depth = 0): string[] {
  if (Array.isArray(error)) return error.flatMap((item) => causes(item, depth));
  if (typeof error !== 'object' || error === null || depth > 5) return typeof error === 'string' ? [error] : [];
  const { message, cause, errors, getErrors } = error as {
    message?: string;
    cause?: unknown;
    errors?: unknown;
    getErrors?: () => unknown;
  };
  return causes([message, cause, getErrors?.call(error) ?? errors], depth + 1);
}

async function printGraph(outputFile: string): Promise<void> {
  let exitCode = 0;
  try {
    writeFileSync(outputFile, JSON.stringify(await computeNxFacts(process.cwd())));
  } catch (error) {
    writeFileSync(
      outputFile,
      [...new Set(causes(error).flatMap((text) => text.split('\n').map((line) => line.trim())))].join('\n'),
    );
    exitCode = 1;
  }
  // Nx's plugin workers would keep the process alive.
  process.exit(exitCode);
}

void printGraph(process.argv[2] ?? '');
