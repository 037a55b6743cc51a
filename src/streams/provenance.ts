// A Feature has no place for its collection's `crs`, so plain features carry it unseen from one stream to the next.
import { crsName } from '../model/feature/crs.js';

/** Shared by the features of one collection, or by all that one step has converted. */
export interface Provenance {
  crs: unknown;
  /** One that followed the features, and so is set only after they have gone. */
  lateCrs?: unknown;
  /** A step has taken the features to `crs`, whatever they were in. */
  isConverted?: boolean;
  /** It has been written or converted from, or the program has heard of it. */
  isKnown?: boolean;
}

let latest: Provenance | undefined;

/** Returning an object from a constructor has a subclass put its private field on that, which no copy or comparison sees. */
class Host {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above. A WeakMap takes several times as long.
    return object;
  }
}

class Marked extends Host {
  #provenance: Provenance | undefined;

  static get(value: unknown): Provenance | undefined {
    return typeof value === 'object' && value !== null && #provenance in value ? value.#provenance : undefined;
  }

  static set(object: object, provenance: Provenance): void {
    (#provenance in object ? object : new Marked(object)).#provenance = provenance;
  }
}

/** A shallow copy of a feature still has its geometry, and so its provenance. */
export function provenanceOf(feature: unknown): Provenance | undefined {
  return Marked.get(feature) ?? Marked.get((feature as { geometry?: unknown } | undefined)?.geometry);
}

/** The `crs` of the latest features if nothing has learned of it. Features that have none may be deep copies of those. */
export function takeUnknownCrs(): unknown {
  if (!latest || latest.isKnown) return undefined;
  latest.isKnown = true;
  return latest.lateCrs ?? latest.crs;
}

export function setProvenance(feature: unknown, provenance: Provenance | undefined): void {
  if (!provenance || typeof feature !== 'object' || feature === null || !Object.isExtensible(feature)) return;
  latest = provenance;
  Marked.set(feature, provenance);
  const { geometry } = feature as { geometry?: unknown };
  if (typeof geometry === 'object' && geometry !== null && Object.isExtensible(geometry))
    Marked.set(geometry, provenance);
}

/** Whether a `crs` after the features has shown that they are not in the one that they were taken to be in. */
export function wasMistaken(provenance: Provenance | undefined): provenance is Provenance {
  return provenance?.lateCrs !== undefined && crsName(provenance.lateCrs) !== crsName(provenance.crs);
}

/** What a step turned each collection's `crs` into, for a `members` option that still holds the old one. */
export const laterCrs = new WeakMap<object, unknown>();
