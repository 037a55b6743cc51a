// The options of the steps that take a shape.

export const SHAPE = {
  box: {
    type: 'box',
    label: 'SHAPE',
    positional: true,
    describe: 'A box, as west,south,east,north',
  },
  file: {
    type: 'string',
    label: 'SHAPE',
    isPath: true,
    insteadOf: 'box',
    describe: 'Or a file, whose polygons count as their union',
  },
} as const;

export const KEEP_VALID = {
  keepValid: { type: 'boolean', describe: 'Keep valid polygons valid, as PostGIS judges them' },
} as const;
