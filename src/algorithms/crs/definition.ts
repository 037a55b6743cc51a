/** A CRS that cannot be used, and why. */
export class CrsError extends Error {}

/** Boxes of west, south, east and north. */
export type Area = number[][];

export interface Definition {
  /** What messages call it. */
  name: string;
  /** Its EPSG or ESRI code, if it has one. */
  code: number | undefined;
  /** The ESRI code that it was asked for by. */
  esriCode?: number;
  /** A PROJ string. */
  text: string;
  /** Its writer gave the datum shift, or meant there to be none. Otherwise that comes from the tables. */
  isSpelledOut?: boolean;
  /** For one that was put together from WKT: the longitudes and latitudes whose datum shift it has. */
  base?: Definition;
  /** Where that shift holds. */
  area?: Area;
}

export function isGeographic({ text }: Definition): boolean {
  return /\+proj=(longlat|latlong|lonlat|latlon)\b/.test(text);
}
