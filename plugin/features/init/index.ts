// What other features may use.
export { checkGraph, updateGraph } from './graph-file';
export { teamGuardFile } from './guard-loader';
export { checkNxSetUp } from './nx';
