// One line for each family. The name that it is exported under is the one that users write.
export { cbqp } from './cbqp.js';
export { commitment } from './commitment.js';
export { cqkp } from './cqkp.js';
export { facility } from './facility.js';
export { lotSizing as 'lot-sizing' } from './lot-sizing.js';
export { networkDesign as 'network-design' } from './network-design.js';
export { obstacles } from './obstacles.js';
export { portfolio } from './portfolio.js';
export { qmkp } from './qmkp.js';
export { wflop } from './wflop.js';
