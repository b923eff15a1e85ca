import { nxTool } from './nx/tool';
import { packagesTool } from './packages/tool';
import { rushTool } from './rush/tool';
import type { Tool } from '../core/workspace/tool';

/** Tried in order. */
export const TOOLS: readonly Tool[] = [rushTool, nxTool, packagesTool];
