export const FORMATS = ['geojson', 'ndjson', 'geojsonseq', 'geometries', 'rows'] as const;

export type Format = (typeof FORMATS)[number];

/** What ends a chain. `records` is one record a line as it came, a bare geometry staying bare. `none` writes nothing. */
export type Ending = Format | 'records' | 'none' | 'check' | 'info';

const BY_EXTENSION = new Map<string, Format>([
  ['geojson', 'geojson'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
  ['geojsonl', 'ndjson'],
  ['geojsons', 'geojsonseq'],
]);

export const EXTENSIONS: Record<Format, string> = {
  geojson: '.geojson',
  ndjson: '.ndjson',
  geojsonseq: '.geojsons',
  geometries: '.ndjson',
  rows: '.ndjson',
};

export function formatOfName(name: string): Format | undefined {
  return BY_EXTENSION.get(/\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '');
}

/** The format of an input that starts with this piece. */
export function formatOfPiece({ kind }: { kind: string }): Ending {
  return kind === 'header' || kind === 'array' ? 'geojson' : 'records';
}
