export { generateSetUp as default } from '../../plugin/nx/generators';
