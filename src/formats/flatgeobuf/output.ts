import { defineOutput } from '../output.js';
import { tableParts } from '../table/output.js';
import { writeRow } from '../table/row.js';
import type { Survey } from '../table/survey.js';
import { writeBoxedWkb } from '../table/wkb.js';
import { FLATGEOBUF_OPTIONS, MAGIC } from './layout.js';

const FORM = { writeGeometry: writeBoxedWkb };

export const flatgeobuf = defineOutput<'flatgeobuf', Survey, typeof FLATGEOBUF_OPTIONS>({
  name: 'flatgeobuf',
  summary: 'FlatGeobuf, with its spatial index',
  extensions: ['.fgb'],
  options: FLATGEOBUF_OPTIONS,
  opening: MAGIC,
  isBinary: true,
  growth: 1.5,
  encode: (feature, options) => writeRow(feature, options, FORM),
  ...tableParts<typeof FLATGEOBUF_OPTIONS>(() => import('./file.js')),
});
