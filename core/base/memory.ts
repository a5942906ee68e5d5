// biome-ignore lint/style/noRestrictedImports: only a forwarding address
export { allocate } from '../kernels/memory.js';
