export { generateGraph as default } from '../../plugin/entry/nx-plugin/generators';
