// Prints a survey. `crs` is always the name of the collection's.
import { paint } from '../../base/colour.js';
import { figure, printable, shorten, wrapped } from '../../base/words.js';
import { WGS84 } from '../../model/feature/crs.js';
import type { Counts } from '../../model/feature/ledger.js';
import { extentBox } from '../../model/geometry/extent.js';
import { inferColumns } from '../table/survey.js';
import { MOST_NAMES, type Names, type Survey } from './survey.js';
import { rangeOf, type Values } from './values.js';

const LABEL_WIDTH = 11;

export function asJson(survey: Survey, crs: string | undefined): string {
  const { features, positions, geometryTypes, unlisted, ids } = survey;
  const [properties, coordinateProperties] = [survey.properties, survey.coordinateProperties].map((names) =>
    Object.fromEntries([...names].map(([name, { count, types }]) => [name, { count, types }])),
  );
  const columns = inferColumns(survey.sorts).map(({ name, type }) => ({ name, type }));
  const bbox = extentBox(survey.extent, false) ?? null;
  const facts = {
    features,
    positions,
    geometryTypes,
    bbox,
    crs: crsOf(survey, crs),
    properties,
    coordinateProperties,
    columns,
    ids,
  };
  const values = [...survey.properties].map(([name, entry]) => {
    const [min, max] = rangeOf(entry.values) ?? ['null', 'null'];
    return `${JSON.stringify(name)}:{"min":${min},"max":${max},"examples":[${entry.values.examples.join()}]}`;
  });
  const json = JSON.stringify(unlisted ? { ...facts, unlistedProperties: unlisted } : facts);
  return `${printable(`${json.slice(0, -1)},"values":{${values.join()}}}`)}\n`;
}

/** With a width it is the full form, for people. Without, it is the short one that scripts may rely on. */
export function asText(
  survey: Survey,
  crs: string | undefined,
  isColoured: boolean,
  width: number | undefined,
): string {
  const { features, ids, positions, geometryTypes, unlisted } = survey;
  const title = (text: string): string => paint(isColoured, 'strong', text);
  const withIds = ids === 0 ? 'none with an id' : ids === features ? 'all with an id' : `${figure(ids)} with an id`;
  const facts = [
    ['Features', figure(features) + (width && features ? `, ${withIds}` : '')],
    ['Positions', figure(positions)],
    ['Geometry', wrapped(listCounts(geometryTypes) || 'none', (width ?? Infinity) - LABEL_WIDTH).join('\n')],
    [
      'Bounds',
      width ? labelledBounds(survey, crsOf(survey, crs)) : (extentBox(survey.extent, false)?.join(', ') ?? 'none'),
    ],
    ['CRS', printable(crsOf(survey, crs))],
  ];
  const indented = (value: string): string => value.replaceAll('\n', `\n${' '.repeat(LABEL_WIDTH)}`);
  const sections = [
    facts.map(([name, value]) => `${title(name.padEnd(LABEL_WIDTH - 1))} ${indented(value)}\n`).join(''),
  ];
  if (survey.properties.size)
    sections.push(
      `${title('Properties')}\n${width ? listValues(survey, width, isColoured) : listNames(survey.properties)}`,
    );
  if (survey.coordinateProperties.size)
    sections.push(`${title('Per-position arrays')}\n${listNames(survey.coordinateProperties)}`);
  if (unlisted)
    sections.push(`Only the first ${figure(MOST_NAMES)} names are listed. Others occur ${figure(unlisted)} times.\n`);
  return sections.join('\n');
}

function crsOf(survey: Survey, crs: string | undefined): string {
  return crs && crs !== WGS84 ? crs : (survey.crs ?? WGS84);
}

function labelledBounds({ extent }: Survey, crs: string): string {
  const [box, across] = [extentBox(extent, false), extentBox(extent, true)];
  if (!box || !across) return 'none';
  const half = box.length / 2;
  const ends = [
    ['west', 'east'],
    ['south', 'north'],
    ['lowest', 'highest'],
  ].slice(0, half);
  const lows = ends.map(([low], i) => `${low.padEnd(half > 2 ? 6 : 5)} ${box[i]}`);
  const width = Math.max(...lows.map(({ length }) => length));
  const lines = ends.map(
    ([, high], i) => `${lows[i].padEnd(width)}  ${high.padEnd(half > 2 ? 7 : 5)} ${box[half + i]}`,
  );
  if (crs === WGS84 && across[0] > across[half])
    lines.push(`or if it crosses 180°, from ${across[0]} to ${across[half]}`);
  return lines.join('\n');
}

function listValues({ properties, sorts }: Survey, width: number, isColoured: boolean): string {
  const columns = new Map(inferColumns({ ...sorts, id: 0 }).map((column) => [column.name, column]));
  const rows = [...properties].map(([name, { count, types, values }]) => {
    const { type = 'text', isMixed = false } = columns.get(name) ?? {};
    const mixture = isMixed ? `mixed: ${listCounts(types)}; ` : '';
    return [shorten(printable(name), 28), type, figure(count - (types.null ?? 0)), mixture + describeValues(values)];
  });
  const all = [['name', 'type', 'filled', 'values'], ...rows];
  const [names, types, counts] = [0, 1, 2].map((i) => all.reduce((most, row) => Math.max(most, row[i].length), 0));
  const lines = all.map(([name, type, count, values]) => {
    const start = `  ${name.padEnd(names)}  ${type.padEnd(types)}  ${count.padStart(counts)}  `;
    const room = Math.max(width - start.length, 20);
    return (
      start +
      wrapped(values, room)
        .map((line) => (line.length > room ? shorten(line, room - 1) : line))
        .slice(0, 3)
        .join(`\n${' '.repeat(start.length)}`)
    ).trimEnd();
  });
  return `${[paint(isColoured, 'faint', lines[0]), ...lines.slice(1)].join('\n')}\n`;
}

function describeValues(values: Values): string {
  const short = (json: string): string =>
    printable(json.length > 26 && !/^[-\d]/.test(json) ? `${shorten(json, 24)}${json.at(-1)}` : json);
  const [least, most] = rangeOf(values) ?? [];
  const examples = values.examples.map(short).join(', ');
  // With fewer than three, they are all that there are.
  if (least === undefined || most === undefined || least === most || values.examples.length < 3) return examples;
  return `${short(least)} to ${short(most)}, such as ${examples}`;
}

function listNames(names: Names): string {
  const rows = [...names].map(([name, { count, types }]) => {
    const kinds = Object.keys(types);
    return [printable(name), figure(count), kinds.length === 1 ? kinds[0] : listCounts(types)];
  });
  const [nameWidth, countWidth] = [0, 1].map((column) =>
    Math.min(40, Math.max(...rows.map((row) => row[column].length))),
  );
  return rows
    .map(([name, count, types]) => `  ${name.padEnd(nameWidth)}  ${count.padStart(countWidth)}  ${types}\n`)
    .join('');
}

function listCounts(counts: Counts): string {
  const byCount = Object.entries(counts).sort((a, b) => b[1] - a[1]);
  return byCount.map(([name, count]) => `${name} (${figure(count)})`).join(', ');
}
