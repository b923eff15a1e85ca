// What other features may use.
export { disable } from './disable';
export { sync } from './sync';
