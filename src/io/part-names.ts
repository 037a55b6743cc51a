// What takes the place of `{}` in the name of a split output.

const LONGEST_BYTES = 120;
const DIGITS = 5;

export class PartNames {
  private readonly byKey = new Map<string, string>();
  /** How many values gave each name, as a file system that ignores case and accents' encoding would see it. */
  private readonly uses = new Map<string, number>();

  /** `count` is the number of parts, if they are numbered. */
  constructor(
    private readonly isKeyed: boolean,
    private readonly count: number | undefined,
  ) {}

  /** `key` is a value as JSON. */
  nameOf(key: string, number: number): string {
    const digits =
      this.count === undefined ? '' : String(number).padStart(Math.max(DIGITS, String(this.count - 1).length), '0');
    return this.isKeyed ? `${this.nameOfKey(key)}${digits && `-${digits}`}` : digits;
  }

  /** Values that would share a name, such as "a" and "A", or 1 and "1", get `~2`, `~3` and so on. */
  private nameOfKey(key: string): string {
    let name = this.byKey.get(key);
    if (name !== undefined) return name;
    name = safeName(key.startsWith('"') ? JSON.parse(key) : key);
    const folded = name.normalize('NFKD').toUpperCase().toLowerCase();
    const use = (this.uses.get(folded) ?? 0) + 1;
    this.uses.set(folded, use);
    if (use > 1) name += `~${use}`;
    this.byKey.set(key, name);
    return name;
  }
}

/** Keeps letters, digits and inner `-`, `_`, `.` and spaces, and writes the rest as a URL would. */
function safeName(text: string): string {
  const unsafe = /[^\p{L}\p{M}\p{N}_. -]|^[. ]|^-(?!\d)|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./giu;
  const escaped = (character: string): string =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
  const characters = [...text.slice(0, LONGEST_BYTES).replace(unsafe, escaped)];
  while (Buffer.byteLength(characters.join('')) > LONGEST_BYTES) characters.pop();
  return characters.join('') || '%';
}
