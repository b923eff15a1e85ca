import type { Toolbox } from '../core/extensions';
import { foldersTool } from './folders/tool';
import { LOCKFILES } from './managers/detect';
import { nxTool } from './nx/tool';
import { packagesTool } from './packages/tool';
import { rushTool } from './rush/tool';

export const TOOLBOX: Toolbox = {
  tools: [rushTool, nxTool, packagesTool],
  fallback: foldersTool,
  lockfiles: LOCKFILES,
};
