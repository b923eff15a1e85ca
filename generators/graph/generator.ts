export { generateGraph as default } from '../../plugin/nx/generators';
