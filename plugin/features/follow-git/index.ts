// What other features may use.
export { installHooks } from './switch-hooks';
