// Byte values. Compiled by both TypeScript and AssemblyScript.
export const TAB = 9;
export const NEWLINE = 10;
export const RETURN = 13;
export const RECORD_SEPARATOR = 30;
export const SPACE = 32;
export const QUOTE = 34;
export const APOSTROPHE = 39;
export const OPEN_PARENTHESIS = 40;
export const CLOSE_PARENTHESIS = 41;
export const STAR = 42;
export const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const ZERO = 48;
export const COLON = 58;
export const OPEN_BRACKET = 91;
export const BACKSLASH = 92;
export const CLOSE_BRACKET = 93;
export const LOWER_A = 97;
export const LOWER_E = 101;
export const LOWER_T = 116;
export const LOWER_U = 117;
export const LOWER_Z = 122;
export const OPEN_BRACE = 123;
export const CLOSE_BRACE = 125;
/** Setting this bit turns an ASCII letter into lower case. */
export const LOWER_CASE = 32;
/** The three bytes of a UTF-8 byte-order mark, read as a little-endian number. */
export const BYTE_ORDER_MARK = 0xbfbbef;
