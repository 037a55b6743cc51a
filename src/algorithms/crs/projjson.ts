// A code as PROJJSON, which is the only form that GeoParquet takes. It is put together from Esri's WKT, for longitudes
// and latitudes and for the projections that nearly all national grids use. Methods and parameters are EPSG's.
import { authorityOf } from '../../model/feature/crs.js';
import { esriEntry } from './esri.js';
import { readWkt, type Wkt } from './wkt.js';

/** EPSG's code and name, the unit, and Esri's names for it. */
type Parameter = [code: number, name: string, unit: string, ...esri: string[]];
type Method = [code: number, name: string, parameters: Parameter[]];

const LATITUDE: Parameter = [8801, 'Latitude of natural origin', 'degree', 'latitudeoforigin', 'standardparallel1'];
const LONGITUDE: Parameter = [8802, 'Longitude of natural origin', 'degree', 'centralmeridian'];
const SCALE: Parameter = [8805, 'Scale factor at natural origin', 'unity', 'scalefactor'];
const OFFSETS: Parameter[] = [
  [8806, 'False easting', 'metre', 'falseeasting'],
  [8807, 'False northing', 'metre', 'falsenorthing'],
];
const SCALED = [LATITUDE, LONGITUDE, SCALE, ...OFFSETS];
const UNSCALED = [LATITUDE, LONGITUDE, ...OFFSETS];
const CONIC: Parameter[] = [
  [8821, 'Latitude of false origin', 'degree', 'latitudeoforigin'],
  [8822, 'Longitude of false origin', 'degree', 'centralmeridian'],
  [8823, 'Latitude of 1st standard parallel', 'degree', 'standardparallel1'],
  [8824, 'Latitude of 2nd standard parallel', 'degree', 'standardparallel2'],
  [8826, 'Easting at false origin', 'metre', 'falseeasting'],
  [8827, 'Northing at false origin', 'metre', 'falsenorthing'],
];
const POLAR: Parameter[] = [
  [8832, 'Latitude of standard parallel', 'degree', 'standardparallel1'],
  [8833, 'Longitude of origin', 'degree', 'centralmeridian'],
  ...OFFSETS,
];
const OBLIQUE: Parameter[] = [
  [8811, 'Latitude of projection centre', 'degree', 'latitudeofcenter'],
  [8812, 'Longitude of projection centre', 'degree', 'longitudeofcenter'],
  [8813, 'Azimuth of initial line', 'degree', 'azimuth'],
  [8814, 'Angle from Rectified to Skew Grid', 'degree', 'azimuth'],
  [8815, 'Scale factor on initial line', 'unity', 'scalefactor'],
  [8816, 'Easting at projection centre', 'metre', 'falseeasting'],
  [8817, 'Northing at projection centre', 'metre', 'falsenorthing'],
];

const TRANSVERSE_MERCATOR: Method = [9807, 'Transverse Mercator', SCALED];
const POLAR_STEREOGRAPHIC: Method = [9829, 'Polar Stereographic (variant B)', POLAR];
const TANGENT_CONE: Method = [9801, 'Lambert Conic Conformal (1SP)', SCALED];
const METHODS: Record<string, Method> = {
  transversemercator: TRANSVERSE_MERCATOR,
  gausskruger: TRANSVERSE_MERCATOR,
  lambertconformalconic: [9802, 'Lambert Conic Conformal (2SP)', CONIC],
  albers: [9822, 'Albers Equal Area', CONIC],
  lambertazimuthalequalarea: [9820, 'Lambert Azimuthal Equal Area', UNSCALED],
  mercatorauxiliarysphere: [1024, 'Popular Visualisation Pseudo Mercator', UNSCALED],
  doublestereographic: [9809, 'Oblique Stereographic', SCALED],
  stereographicnorthpole: POLAR_STEREOGRAPHIC,
  stereographicsouthpole: POLAR_STEREOGRAPHIC,
  hotineobliquemercatorazimuthcenter: [9815, 'Hotine Oblique Mercator (variant B)', OBLIQUE],
};

/** Esri and EPSG define these differently, most being withdrawn. benchmarks/crs/projjson.py finds them. */
const DISPUTED = `2163 2192 2984 2985 2986 3356 3357 3408 3409 3411 3412 4125 4235 4296 5570 5571 5572 5573 5574 5575
  5576 5577 5578 5579 5580 5581 5582 5583 22700 22832 26801 26802 26803 26811 26813 29635 29636 31265 31266 31267 31268 102448`.split(
  /\s+/,
);

/** Undefined for a code or a projection that is not known here. */
export function projjsonOf(code: number): object | undefined {
  const entry = DISPUTED.includes(String(code)) ? undefined : esriEntry(code);
  if (!entry) return undefined;
  const wkt = readWkt(entry.wkt, '');
  const nameOf = (keyword: string): string => new RegExp(`\\b${keyword}\\["([^"]*)`).exec(entry.wkt)?.[1] ?? '';
  // Other prime meridians and angular units are where the dialects disagree.
  if (wkt.meridian || nameOf('UNIT') !== 'Degree') return undefined;
  const id = { authority: authorityOf(code), code };
  const base = geographic(wkt, nameOf);
  if (!wkt.method) return { type: 'GeographicCRS', ...base, id };
  const conversion = conversionOf(wkt);
  const unit = wkt.unit === 1 ? 'metre' : { type: 'LinearUnit', name: 'unit', conversion_factor: wkt.unit };
  const axis = [axisOf('Easting', 'E', 'east', unit), axisOf('Northing', 'N', 'north', unit)];
  return (
    conversion && {
      type: 'ProjectedCRS',
      name: nameOf('PROJCS'),
      base_crs: { ...base, id: entry.base ? { authority: authorityOf(entry.base), code: entry.base } : undefined },
      conversion,
      coordinate_system: { subtype: 'Cartesian', axis },
      id,
    }
  );
}

function geographic({ radius, inverseFlattening }: Wkt, nameOf: (keyword: string) => string): object {
  const shape = inverseFlattening ? { semi_major_axis: radius, inverse_flattening: inverseFlattening } : { radius };
  const axis = [
    axisOf('Geodetic latitude', 'Lat', 'north', 'degree'),
    axisOf('Geodetic longitude', 'Lon', 'east', 'degree'),
  ];
  return {
    name: nameOf('GEOGCS'),
    datum: { type: 'GeodeticReferenceFrame', name: nameOf('DATUM'), ellipsoid: { name: nameOf('SPHEROID'), ...shape } },
    coordinate_system: { subtype: 'ellipsoidal', axis },
  };
}

function axisOf(name: string, abbreviation: string, direction: string, unit: unknown): object {
  return { name, abbreviation, direction, unit };
}

/** Undefined if a parameter is missing, or one that matters would be left over. */
function conversionOf({ method = '', parameters: given }: Wkt): object | undefined {
  const isTangent = method === 'lambertconformalconic' && !given.has('standardparallel2');
  if (!Object.hasOwn(METHODS, method)) return undefined;
  if (isTangent && given.get('standardparallel1') !== given.get('latitudeoforigin')) return undefined;
  const [code, name, wanted] = isTangent ? TANGENT_CONE : METHODS[method];
  const used = wanted.flatMap(([, , , ...esri]) => esri);
  const isIdle = ([key, value]: [string, number]): boolean => value === (key === 'scalefactor' ? 1 : 0);
  const parameters = wanted.map(([code, name, unit, ...esri]) => {
    const value = given.get(esri.find((key) => given.has(key)) ?? '');
    return { name, value, unit, id: { authority: 'EPSG', code } };
  });
  if (parameters.some(({ value }) => value === undefined)) return undefined;
  if ([...given].some((entry) => !used.includes(entry[0]) && !isIdle(entry))) return undefined;
  return { name, method: { name, id: { authority: 'EPSG', code } }, parameters };
}
