// Numbers as people and other formats write them.

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

/** Text such as `+007.50` or `.5` as JSON has it, with all its digits. Undefined if it is no decimal number. */
export function jsonNumber(text: string): string | undefined {
  if (JSON_NUMBER.test(text)) return text;
  const [, sign, whole, fraction, power = ''] = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return `${sign ?? ''}${whole.replace(/^0+/, '') || '0'}${fraction ? `.${fraction}` : ''}${power}`;
}

/** The digits of a number that is whole, however it is written: `1.20e2` gives `120`. Undefined for any other text. */
export function wholeNumber(text: string): string | undefined {
  const [, sign, whole, fraction = '', power = '0'] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d{1,3}))?$/i.exec(jsonNumber(text) ?? '') ?? [];
  if (whole === undefined) return undefined;
  const point = Math.max(whole.length + Number(power), 0);
  const digits = (whole + fraction).padEnd(point, '0');
  if (/[1-9]/.test(digits.slice(point))) return undefined;
  return jsonNumber(`${/[1-9]/.test(digits) ? sign : ''}0${digits.slice(0, point)}`);
}
