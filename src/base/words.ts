// Values, counts and sizes as they stand in a message.

/** A value for a message: a string in quotes, and cut short if it is long. */
export function quote(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(shorten(value, 80)) : shorten(String(value), 80);
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

/** Escapes the characters that a terminal would act on, or that reorder the text around them. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function plural(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A size in the largest unit that states it exactly. */
export function formatSize(bytes: number): string {
  const units: [string, number][] = [
    ['GiB', 2 ** 30],
    ['GB', 1e9],
    ['MiB', 2 ** 20],
    ['MB', 1e6],
    ['kB', 1e3],
    ['KiB', 1024],
  ];
  const unit = units.find(([, size]) => bytes % size === 0);
  return unit ? `${bytes / unit[1]} ${unit[0]}` : plural(bytes, 'byte');
}

/** A count with commas. `toLocaleString` takes 20 ms to start. */
export function figure(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Words with commas between them, and another word before the last. */
export function listed(words: readonly string[], last = 'and'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${last} ${words[words.length - 1]}`;
}

/** How many names a message lists. */
export const MOST_LISTED = 20;

/** The first so many, and a word on the others. */
export function someOf(words: readonly string[]): string {
  return listed(words.length > MOST_LISTED ? [...words.slice(0, MOST_LISTED), 'others'] : words);
}

/** Breaks text at spaces into lines of at most a width. A longer word has a line to itself. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length && lines[lines.length - 1].length + 1 + word.length <= width)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Text as one word of a shell's. */
export function shellWord(text: string): string {
  return /^[\w./:,=@%+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The same for the name of a file, which must not pass for an option. */
export function shellPath(name: string): string {
  return shellWord(name.replace(/^-/, './-'));
}
