// What other features may use.
export { checkGraph, updateGraph } from './graph-file';
export { checkNxSetUp } from './nx';
