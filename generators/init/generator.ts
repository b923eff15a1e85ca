export { generateSetUp as default } from '../../plugin/entry/nx-plugin/generators';
