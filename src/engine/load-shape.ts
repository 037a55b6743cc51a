// Loads the shape of an overlay into memory, from a box or a file.

import { identityOf } from '../algorithms/crs/lookup.js';
import { type Geos, loadGeos } from '../algorithms/overlay/geos.js';
import { isUncut } from '../algorithms/overlay/guards.js';
import { united } from '../algorithms/overlay/mend.js';
import { type Polygon, type Positions, Ring, rectangle } from '../algorithms/overlay/rings.js';
import { indexShape, type Shape } from '../algorithms/overlay/shape.js';
import { polygonsOf, whyInvalid } from '../algorithms/overlay/valid.js';
import { type Finding, runWarning, UsageError } from '../base/errors.js';
import { plural, quote } from '../base/words.js';
import { Fault } from '../model/fault.js';
import { crsName } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import type { Box } from '../model/geometry/bounds.js';
import { readAside } from './read-aside.js';
import type { Settings } from './settings.js';

export interface Wanted {
  box?: Box;
  file?: string;
  settings?: Settings;
  /** No two polygons may overlap or share an edge. */
  isUnited?: boolean;
  /** Called with each feature that has a polygon. They are numbered in that order. */
  visit?(feature: Feature): void;
}

/** How far the two halves of a box that crosses 180° reach, since longitudes beyond it are not wrapped. */
const FAR = 720;

/** Throws a UsageError for a shape that cannot be used. */
export async function loadShape(wanted: Wanted, warn: (finding: Finding) => void): Promise<Shape> {
  const { box, file = '', settings = {} } = wanted;
  if (box) return indexShape(halvesOf(box).map((half) => [rectangle(half)]));
  const geos = await loadGeos();
  const reader = new ShapeReader(file, geos, wanted.visit);
  await readAside(file, { settings }, (feature) => reader.add(feature), warn);
  const { polygons, owners, source, others, uncut } = reader;
  if (polygons.length === 0)
    throw new UsageError(
      `the shape ${quote(file)} has no polygon`,
      'Give a file with a Polygon or MultiPolygon in it.',
    );
  if (others) {
    const message = `only its polygons count, and not the lines or points of ${plural(others, 'feature')}`;
    warn(runWarning('shape', message, 'Leave them out of the file.', file));
  }
  if (uncut) {
    const message = `${plural(uncut, 'feature')} of the shape may cross 180°, but all is taken as it lies on the flat map`;
    warn(runWarning('antimeridian', message, 'If it is meant to cross, run cut-antimeridian on the file first.', file));
  }
  const union = wanted.isUnited && reader.refusing('', () => united(polygons, geos));
  return { ...(union ? indexShape(union) : indexShape(polygons, (polygon) => owners[polygon])), source };
}

function halvesOf([west, south, east, north]: Box): Box[] {
  if (west <= east) return [[west, south, east, north]];
  return [
    [west, south, Math.max(FAR, 2 * west), north],
    [Math.min(-FAR, 2 * east), south, east, north],
  ];
}

class ShapeReader {
  readonly polygons: Polygon[] = [];
  readonly owners: number[] = [];
  source: Shape['source'];
  /** How many features have lines or points, and how many cross 180°. */
  others = 0;
  uncut = 0;
  private read = 0;
  private kept = 0;

  constructor(
    private readonly file: string,
    private readonly geos: Geos,
    private readonly visit: Wanted['visit'],
  ) {}

  add(feature: Feature): void {
    const { file, polygons } = this;
    const which = `feature ${this.read++}${feature.id === undefined ? '' : ` (id ${quote(feature.id)})`} of `;
    const leaves = feature.geometry?.leaves().filter((leaf) => leaf.paths().length) ?? [];
    const areas = leaves.filter(({ isArea }) => isArea);
    if (areas.length < leaves.length) this.others++;
    if (areas.length === 0) return;
    const crsIdentity = identityOf(feature.crs, feature.ledger.input);
    this.source ??= { file, crsName: crsName(feature.crs), crsIdentity };
    if (crsIdentity !== this.source.crsIdentity)
      throw new UsageError(
        `${which}the shape ${quote(file)} has another crs than those before it`,
        'Run reproject on the file first.',
      );
    const crosses = isUncut(feature);
    if (crosses) this.uncut++;
    for (const leaf of areas) {
      const why = this.refusing(which, () => whyInvalid(leaf, this.geos));
      const steps = crosses ? 'cut-antimeridian then make-valid' : 'make-valid';
      if (why)
        throw new UsageError(
          `${which}the shape ${quote(file)} is not valid: ${why}`,
          `Mend the file first: geojson-stream ${steps} FILE -o MENDED`,
        );
      for (const rings of polygonsOf(leaf)) this.owners[polygons.push(rings.map(copyOf)) - 1] = this.kept;
    }
    this.kept++;
    this.visit?.(feature);
  }

  /** A failure of GEOS is here one of the whole run. */
  refusing<T>(which: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new UsageError(`${which}the shape ${quote(this.file)} cannot be used: ${error.message}`, error.hint);
    }
  }
}

function copyOf(ring: Positions): Ring {
  const xy = new Float64Array(2 * ring.length);
  for (let i = 0; i < ring.length; i++) [xy[2 * i], xy[2 * i + 1]] = [ring.x(i), ring.y(i)];
  return new Ring(xy);
}
