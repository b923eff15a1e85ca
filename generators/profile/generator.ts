export { generateProfile as default } from '../../plugin/entry/nx-plugin/generators';
