// Numbers as people and other formats write them.

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

/** Text such as `+007.50` or `.5` as JSON has it, with all its digits. Undefined if it is no decimal number. */
export function jsonNumber(text: string): string | undefined {
  if (JSON_NUMBER.test(text)) return text;
  const [, sign, whole, fraction, power = ''] = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return `${sign ?? ''}${whole.replace(/^0+/, '') || '0'}${fraction ? `.${fraction}` : ''}${power}`;
}
