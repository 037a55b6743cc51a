// Every step. The command line, its help, job files, the docs and the property tests all find them here.
export { bbox } from './bbox.js';
export { cat } from './cat.js';
export { cutAntimeridian } from './cut-antimeridian.js';
export { explode } from './explode.js';
export { filter } from './filter.js';
export { intersects } from './intersects.js';
export { map } from './map.js';
export { precision } from './precision.js';
export { repair } from './repair.js';
export { reproject } from './reproject.js';
export { rewind } from './rewind.js';
export { select } from './select.js';
export { simplify } from './simplify.js';
export { slice } from './slice.js';
export { stripAltitude } from './strip-altitude.js';
export { validate } from './validate.js';
