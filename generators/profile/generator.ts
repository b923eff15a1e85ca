export { generateProfile as default } from '../../plugin/nx/generators';
