const CODES = { error: 31, warning: 33, strong: 1, faint: 2 };

export function paint(isOn: boolean, role: keyof typeof CODES, text: string): string {
  return isOn ? `\x1b[${CODES[role]}m${text}\x1b[0m` : text;
}
