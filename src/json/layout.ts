// What the kernel and the TypeScript side agree on. Compiled by both TypeScript and AssemblyScript.

// Fixed addresses in the kernel's memory.
export const STATE = 0x4000;
/** Eight f64: the bounds of the ordinary features that have passed, and the west and east of their box across 180°. */
export const EXTENT = 0x4100;
export const SHUFFLES = 0x5000;
/** Room for this many f64 that are to be printed. */
export const NUMBERS = 0x6000;
export const MOST_NUMBERS = 3072;
export const NAMES = 0x10000;
export const INPUT = 0x30000;
/** Vector loads and stores may run this far past the end of a region. */
export const SLACK = 128;

// Slots of STATE, each an i32.
export const STOPPED_AT = 0;
export const PROBLEM = 1;
export const TRAITS = 2;
export const BRACE_DEPTH = 3;
export const IN_STRING = 4;
export const IN_ESCAPE = 5;
export const NODES_USED = 6;
export const ROWS_USED = 7;
/** How far the lines that start records are indented. */
export const INDENT = 8;
/** How many rings of the ordinary features came against the right-hand rule. */
export const MISWOUND = 9;
/** How many of their paths repeat a position. */
export const REPEATING = 10;

// Why the framer's walk stopped.
export const OUT_OF_INPUT = 0;
export const CLOSED = 1;
export const FEATURES_KEY = 2;
export const RECORD_START = 3;

// Values of PROBLEM: why a scan failed.
export const EXPECTED_VALUE = 1;
export const EXPECTED_KEY = 2;
export const EXPECTED_COLON = 3;
export const EXPECTED_OBJECT_END = 4;
export const EXPECTED_ARRAY_END = 5;
export const EXPECTED_END = 6;
export const BAD_NUMBER = 7;
export const BAD_ESCAPE = 8;
export const BAD_CONTROL = 9;
export const BAD_UTF8 = 10;
export const TOO_DEEP = 11;
export const NODES_FULL = 12;
export const ROWS_FULL = 13;

export const MAX_DEPTH = 200;

// Bits of TRAITS: what a scan saw anywhere in its record.
export const SPACED = 1;
export const MAY_REPEAT_KEYS = 2;
export const HAS_ALTITUDE = 4;

// A node of the tape stands for one JSON value, and is known by the index of its first i32. No node is 0.
export const KIND = 0;
export const START = 1;
export const END = 2;
export const KEY_START = 3;
/** The id of the member's name, or 0 for a name that has none. */
export const KEY = 4;
export const NEXT = 5;
/** The first child. 0 for an array whose items are not listed yet. For a `type` string, the id of its text. */
export const CHILD = 6;
/** For an array, the number of items. For an object, a bit for each name that it has among those with ids below 32. */
export const COUNT = 7;
/** For positions, the index of the first f64 of their rows. */
export const FIRST_ROW = 8;
export const NODE_SIZE = 9;

// Values of KIND. Those from OBJECT on hold other values.
export const NULL = 0;
export const FALSE = 1;
export const TRUE = 2;
export const NUMBER = 3;
export const STRING = 4;
export const OBJECT = 5;
export const ARRAY = 6;
/** Two or more finite numbers, under `coordinates`. */
export const POSITION = 7;
/** One or more of those. */
export const POSITIONS = 8;

// Ids of the names that the scanner acts on. Bit 0, which no name has, marks an object in which a name holds an escape.
export const TYPE_KEY = 1;
export const COORDINATES_KEY = 2;
export const GEOMETRIES_KEY = 3;
export const GEOMETRY_KEY = 4;
export const PROPERTIES_KEY = 5;
export const ID_KEY = 8;
export const ARRAYS_KEY = 10;
export const FEATURE_NAME = 11;
export const POINT_NAME = 12;
export const MULTI_POINT_NAME = 13;
export const LINE_NAME = 14;
export const MULTI_LINE_NAME = 15;
export const POLYGON_NAME = 16;
export const MULTI_POLYGON_NAME = 17;

// What the shortcut asks of an ordinary feature, and what it does to it.
/** No rule but those of winding and of repeats could find anything in it. */
export const IF_SOUND = 1;
/** It has no altitude. */
export const IF_FLAT = 2;
/** Its rings follow the right-hand rule. */
export const IF_WOUND = 4;
export const WIND_RIGHT = 8;
export const WIND_LEFT = 16;
export const ADD_BOX = 32;
/** No position repeats the one before it. */
export const IF_TIDY = 64;

// A row is one position: x, y and z (NaN if absent) as f64, then its source and its flags as two i32.
export const ROW_SIZE = 4;
/** The source is the address of the position's text. */
export const FROM_TEXT = 1;
/** The source is an index into the table's `loose` positions. */
export const FROM_VALUE = 2;
/** The source has more than three numbers. */
export const HAS_EXTRAS = 4;
export const X_CHANGED = 8;
export const Y_CHANGED = 16;
/** All numbers after the second are gone. */
export const FLATTENED = 32;
/** The source has y first. */
export const SWAPPED = 64;
