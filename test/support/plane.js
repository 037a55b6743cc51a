// Plane geometry in the plainest way, to judge the overlay by.

export function polygonsOf(geometry) {
  return { Polygon: [geometry?.coordinates], MultiPolygon: geometry?.coordinates }[geometry?.type] ?? [];
}

export function linesOf(geometry) {
  return { LineString: [geometry?.coordinates], MultiLineString: geometry?.coordinates }[geometry?.type] ?? [];
}

const sumOverEdges = (path, term) => path.slice(1).reduce((sum, to, i) => sum + term(path[i], to), 0);

export function areaOf(geometry) {
  const of = (ring) => Math.abs(sumOverEdges(ring, ([ax, ay], [bx, by]) => (ax - bx) * (ay + by - 2 * ring[0][1]))) / 2;
  return polygonsOf(geometry).reduce(
    (sum, rings) => rings.reduce((area, ring, i) => area + (i ? -1 : 1) * of(ring), sum),
    0,
  );
}

export function lengthOf(geometry) {
  return linesOf(geometry).reduce(
    (sum, line) => sum + sumOverEdges(line, ([ax, ay], [bx, by]) => Math.hypot(bx - ax, by - ay)),
    0,
  );
}

/** How often a closed ring goes round a point, counterclockwise. */
export function windingOf(ring, [x, y]) {
  return sumOverEdges(ring, ([ax, ay], [bx, by]) =>
    ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax) ? Math.sign(by - ay) : 0,
  );
}
