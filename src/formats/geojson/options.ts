import type { Source } from '../../io/source.js';
import type { OpenInput, ReadRequest } from '../input.js';

export const GEOJSON_OPTIONS = {
  jsonc: { type: 'boolean', describe: 'Accept comments, trailing commas, and raw tabs and line breaks in strings' },
  nanToNull: { type: 'boolean', describe: 'Read NaN and Infinity as null' },
  path: { type: 'string', label: 'A.B', describe: 'Read the GeoJSON nested at this path in each document' },
} as const;

export type TextRequest = ReadRequest<typeof GEOJSON_OPTIONS> & { hasNoCollections?: boolean };

/** An input as far as the reader of text needs it. */
export type TextInput = Source & Pick<OpenInput, 'file'>;
