// Draws the README's chart from the rows of the suites that rewind.
const TOOLS = {
  rewind: ['geojson-stream rewind', '#1f6feb'],
  'geojson-rewind': ['geojson-rewind', '#8c959f'],
  ogr2ogr: ['ogr2ogr', '#c96198'],
  'geojson-stream (npm)': ['geojson-stream (npm)', '#d4a72c'],
  jq: ['jq', '#4ac26b'],
};
const [WIDTH, LEFT, BAR, GAP, TOP] = [760, 90, 13, 14, 62];

export function drawChart(allRows) {
  const rows = [...new Set(allRows.map(({ workload }) => workload))]
    .flatMap((name) =>
      Object.keys(TOOLS).flatMap((tool) => allRows.find((row) => row.workload === name && row.tool === tool) ?? []),
    )
    .map((row) => ({ ...row, rate: row.bytes / 1e6 / row.seconds }));
  const scale = (WIDTH - LEFT - 60) / Math.max(...rows.map(({ rate }) => rate));
  const text = (x, y, words, more = '') => `<text x="${x.toFixed(0)}" y="${y}"${more}>${words}</text>`;
  const shapes = [text(12, 22, 'Rewinding a file, in MB/s (longer is faster)', ' font-size="15" font-weight="bold"')];
  let x = 12;
  for (const [label, colour] of new Set(rows.map(({ tool }) => TOOLS[tool]))) {
    shapes.push(`<rect x="${x.toFixed(0)}" y="34" width="11" height="11" fill="${colour}"/>`, text(x + 15, 44, label));
    x += 34 + 6.2 * label.length;
  }
  let y = TOP - GAP;
  for (const [i, { workload, tool, rate }] of rows.entries()) {
    if (workload !== rows[i - 1]?.workload) {
      y += GAP;
      shapes.push(text(LEFT - 8, y + 10, workload, ' text-anchor="end" font-weight="bold"'));
    }
    shapes.push(
      `<rect x="${LEFT}" y="${y}" width="${(rate * scale).toFixed(1)}" height="${BAR - 2}" fill="${TOOLS[tool][1]}"/>`,
      text(LEFT + rate * scale + 5, y + 10, rate.toFixed(0)),
    );
    y += BAR;
  }
  const frame = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + GAP}" font-family="sans-serif" font-size="12" fill="#1f2328">`;
  return [
    frame,
    '<title>Speed of rewinding, by workload and tool</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
