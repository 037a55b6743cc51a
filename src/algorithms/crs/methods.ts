// The projection of some WKT as a PROJ string. What is not listed here, be it a method or a parameter, is refused.
import type { Wkt } from './wkt.js';

type Parameters = Record<string, number | string | undefined>;

/** PROJ's name for each parameter, and those that it has in WKT. */
const PARAMETERS = byName(
  Object.entries({
    lat_0: 'latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin latitudeofprojectioncentre',
    lon_0: `centralmeridian longitudeofcenter longitudeofnaturalorigin longitudeoffalseorigin longitudeoforigin
    longitudeofprojectioncentre`,
    lat_1: 'standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel',
    lat_2: 'standardparallel2 latitudeof2ndstandardparallel',
    k_0: 'scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre scalefactoronpseudostandardparallel',
    x_0: 'falseeasting eastingatfalseorigin eastingatprojectioncentre',
    y_0: 'falsenorthing northingatfalseorigin northingatprojectioncentre',
    alpha: 'azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis',
    gamma: 'rectifiedgridangle xyplanerotation anglefromrectifiedtoskewgrid',
    h_0: 'height projectionplaneoriginheight',
    pseudo: 'pseudostandardparallel1 latitudeofpseudostandardparallel',
    xScale: 'xscale',
    yScale: 'yscale',
    sphereType: 'auxiliaryspheretype',
  }),
);

/** Each method gives the parameters to set or, as undefined, to remove. Null refuses them. */
type Method = (given: Record<string, number>) => Parameters | null;

const plain =
  (proj: string): Method =>
  () => ({ proj });
const withParallel =
  (proj: string): Method =>
  ({ lat_1 }) => ({ proj, lat_1: undefined, lat_ts: lat_1 ?? 0 });
/** These take the ellipsoid's radius for that of a sphere. */
const onSphere =
  (method: Method): Method =>
  (given) => ({ ...method(given), isSpherical: 1 });

const tmerc: Method = ({ k_0 = 1, x_0 = 0, y_0 = 0 }) =>
  k_0 > 0 ? { proj: 'tmerc' } : { proj: 'tmerc', k_0: -k_0, x_0: -x_0, y_0: -y_0, axis: 'wsu' };

/** The latitude is that of the pole, or else the one at which the scale is true. */
const polar: Method = ({ lat_0 = 0, lat_1 = lat_0, k_0 = 1 }) => {
  const pole = { proj: 'stere', lat_0: lat_1 < 0 ? -90 : 90, lat_1: undefined };
  return Math.abs(lat_1) === 90 ? pole : k_0 === 1 ? { ...pole, lat_ts: lat_1 } : null;
};

const oblique =
  (isFromCentre: boolean): Method =>
  ({ lon_0, alpha, gamma = alpha }) =>
    isFromCentre && alpha === 90 && gamma === 90
      ? { proj: 'somerc', alpha: undefined, gamma: undefined }
      : {
          proj: 'omerc',
          lon_0: undefined,
          lonc: lon_0,
          alpha: angle(alpha),
          gamma: angle(gamma),
          no_uoff: isFromCentre ? undefined : '',
        };

/** Only with x to the east and y to the north, which Esri writes as a mirror and a quarter turn. */
const krovak: Method = ({ pseudo, xScale = -1, yScale = 1, gamma = 90, x_0, y_0 }) =>
  pseudo === 78.5 && xScale === -1 && yScale === 1 && gamma === 90 && !x_0 && !y_0
    ? { proj: 'krovak', pseudo: undefined, xScale: undefined, yScale: undefined, gamma: undefined }
    : null;

const METHODS = byName<Method>([
  [tmerc, 'transversemercator gausskruger transversemercatorcomplex'],
  [(given) => tmerc({ ...given, k_0: -(given.k_0 ?? 1) }), 'transversemercatorsouthorientated'],
  [
    ({ lat_0, lat_1 = lat_0, lat_2 = lat_1 }) => ({
      proj: 'lcc',
      lat_1: Math.min(lat_1, lat_2),
      lat_2: Math.max(lat_1, lat_2),
    }),
    'lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp lambertconicconformal1sp lambertconicconformal2sp',
  ],
  [plain('aea'), 'albers albersconicequalarea albersequalarea'],
  [plain('eqdc'), 'equidistantconic'],
  [plain('laea'), 'lambertazimuthalequalarea'],
  [plain('aeqd'), 'azimuthalequidistant modifiedazimuthalequidistant'],
  [plain('sterea'), 'doublestereographic obliquestereographic'],
  [plain('stere'), 'stereographic'],
  [
    polar,
    'polarstereographic polarstereographicvarianta polarstereographicvariantb stereographicnorthpole stereographicsouthpole',
  ],
  [
    oblique(true),
    'hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb rectifiedskeworthomorphiccenter obliquemercator',
  ],
  [
    oblique(false),
    'hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin',
  ],
  [krovak, 'krovak krovaknorthorientated'],
  [plain('cass'), 'cassini cassinisoldner'],
  [plain('poly'), 'polyconic americanpolyconic'],
  [plain('nzmg'), 'newzealandmapgrid'],
  [plain('col_urban'), 'igacplanocartesiano colombiaurban'],
  [plain('bonne'), 'bonne'],
  [plain('sinu'), 'sinusoidal'],
  [plain('eqearth'), 'equalearth'],
  [
    (given) => (given.lat_0 ? null : withParallel('merc')(given)),
    'mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb',
  ],
  [
    onSphere((given) => ({ ...withParallel('merc')(given), sphereType: given.sphereType || undefined })),
    'mercatorauxiliarysphere popularvisualisationpseudomercator',
  ],
  [withParallel('cea'), 'cylindricalequalarea lambertcylindricalequalarea'],
  [() => ({ proj: 'cea', lat_ts: 30 }), 'behrmann'],
  [onSphere(withParallel('eqc')), 'platecarree equidistantcylindricalspherical'],
  [onSphere(plain('moll')), 'mollweide'],
  [onSphere(plain('robin')), 'robinson'],
  [plain('mill'), 'millercylindrical'],
  [onSphere(plain('eck6')), 'eckertvi'],
  [plain('vandg'), 'vandergrinten vandergrinteni'],
]);

/** Parameters that have no meaning to PROJ, so that a method must have taken them up. */
const FOREIGN = ['pseudo', 'xScale', 'yScale', 'sphereType'];
/** What leaving a parameter out means. */
const DEFAULTS: Parameters = { k_0: 1, lat_0: 0, lon_0: 0, x_0: 0, y_0: 0 };

/** All but the datum shift, and the same text for any two spellings of one CRS. Undefined if there is none. */
export function projStringOf(wkt: Wkt): string | undefined {
  const { method, radius, inverseFlattening, meridian, unit } = wkt;
  const projection =
    method === undefined ? (Math.abs(unit - 1) < 1e-9 ? { proj: 'longlat' } : null) : projectionOf(wkt);
  // Programs differ in which sphere they take for an ellipsoid in these two.
  if (!projection || (inverseFlattening && ['mill', 'vandg'].includes(projection.proj as string))) return undefined;
  const { proj, isSpherical, ...rest }: Parameters = { ...projection, pm: meridian || undefined };
  const shape = isSpherical || !inverseFlattening ? { R: radius } : { a: radius, rf: inverseFlattening };
  const words = Object.entries({ ...rest, ...shape })
    .filter(([name, value]) => value !== undefined && value !== DEFAULTS[name])
    .map(([name, value]) =>
      value === '' ? ` +${name}` : ` +${name}=${typeof value === 'number' ? rounded(value) : value}`,
    );
  return words.some((word) => /NaN|Infinity/.test(word)) ? undefined : `+proj=${proj}${words.sort().join('')}`;
}

/** By PROJ's names. */
export function parametersOf({ parameters }: Wkt): Record<string, number> {
  return Object.fromEntries(
    [...parameters].map(([name, value]) => [PARAMETERS.get(name) ?? 'unknown', rounded(value)]),
  );
}

function projectionOf(wkt: Wkt): Parameters | null {
  const { method = '', unit, directions } = wkt;
  const given = parametersOf(wkt);
  const own = METHODS.get(method)?.(given);
  if (!own || 'unknown' in given) return null;
  const all: Parameters = { ...given, ...own, to_meter: unit === 1 ? undefined : unit };
  // At a pole every direction is south, or north.
  const isTurned = directions[0] !== directions[1] && directions.some((way) => way === 'west' || way === 'south');
  return FOREIGN.some((name) => all[name] !== undefined) || (isTurned && !all.axis) ? null : all;
}

/** Writers differ in the last digits, which stand for under a millimetre. */
function rounded(value: number): number {
  return Number(Number(value.toPrecision(11)).toFixed(10));
}

function angle(degrees: number): number {
  return degrees > 180 ? degrees - 360 : degrees;
}

function byName<T>(rows: [value: T, names: string][]): Map<string, T> {
  return new Map(rows.flatMap(([value, names]) => names.split(/\s+/).map((name) => [name, value])));
}
