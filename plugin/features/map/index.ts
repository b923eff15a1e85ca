// What other features may use.
export { shortened } from './labels';
