import type { Outcome } from '../context/session';

// Apart from the code that makes it, whose types would make every user of the API need Nx's.
export interface GraphResult extends Outcome {
  /** The graph file, relative to the repository. */
  file: string;
  projects: string[];
  /** The number of project pairs with an edge. */
  edges: number;
  /** Whether the file differed from Nx's graph. */
  changed: boolean;
  /** `- fact` for what only the file had, `+ fact` for what only Nx has. */
  differences: string[];
}
