export { Domain } from './mesh.js';
