// A PROJ string as proj4 must be given it. proj4 reads a number only up to its first odd character, and passes over
// the parameters that it does not know, so those are rewritten here or refused.
import { CrsError } from './definition.js';

const ANGLE = /^(lat_\w+|lon_\w+|lonc|alpha|gamma|azi|tilt|o_\w+_[p12c]|o_alpha|pm)$/;
const NUMBER = /^([abfhkR]|rf|[hkxy]_0|to_meter|zone)$/;
const KNOWN =
  /^(proj|o_proj|datum|ellps|towgs84|nadgrids|units|axis|south|north|no_u?off|no_rot|over|approx|czech|hyperbolic|sweep)$/;
/** These say nothing of x and y. */
const IDLE = /^(no_defs|wktext|type|title|init|vunits|vto_meter|geoidgrids|geoid_crs)$/;

/** `subject` is what messages call it. */
export function tidyProjString(text: string, subject: string): string {
  const words = text.replace(/\s*=\s*/g, '=').split(/\s+(?=\+)/);
  const tidy = words.map((word) => {
    const [, name = word, value] = /^\+(\w+)(?:=(.*))?$/s.exec(word.trim()) ?? [];
    if (IDLE.test(name)) return '';
    if (name === 'axis' && !/^(enu|neu|wsu)$/.test(value))
      throw new CrsError(`${subject} has axes that cannot be converted`);
    if (name === 'towgs84') return ` +${name}=${value?.split(',').map((part) => checked(Number(part), word, subject))}`;
    if (KNOWN.test(name) || (name === 'pm' && /^[a-z]+$/.test(value))) return ` ${word.trim()}`;
    if (!ANGLE.test(name) && !NUMBER.test(name))
      throw new CrsError(`${subject} has ${word}, which proj4 would pass over`);
    const number = checked(ANGLE.test(name) ? readAngle(value ?? '') : readRatio(value ?? ''), word, subject);
    return name === 'f' ? ` +rf=${checked(1 / number, word, subject)}` : ` +${name}=${number}`;
  });
  return tidy.join('').trim();
}

function checked(number: number, word: string, subject: string): number {
  if (!Number.isFinite(number)) throw new CrsError(`${subject} is malformed at ${word}`);
  return number;
}

function readRatio(text: string): number {
  const [above, below = '1'] = text.split('/');
  return above ? Number(above) / Number(below) : Number.NaN;
}

/** Decimal degrees, or such as `46d57'8.66"N`. */
function readAngle(text: string): number {
  const [, sign, degrees, minutes = 0, seconds = 0, side] =
    /^([-+]?)([\d.]+(?:e[-+]?\d+)?)(?:[d°](?:([\d.]+)(?:'(?:([\d.]+)"?)?)?)?)?([nsew]?)$/i.exec(text) ?? [];
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return (sign === '-') !== /[sw]/i.test(side) ? -size : size;
}
