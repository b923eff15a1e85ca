// What other features may use.
export { watchMisses } from './watch-misses';
