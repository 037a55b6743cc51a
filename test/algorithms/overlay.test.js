// Properties of the overlay, against plain sums and counts of crossings that share no code with it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadGeos } from '../../build/src/algorithms/overlay/geos.js';
import { Ring } from '../../build/src/algorithms/overlay/rings.js';
import { indexShape } from '../../build/src/algorithms/overlay/shape.js';
import { ShapeIndex } from '../../build/src/algorithms/overlay/shape-index.js';
import { shapeAround } from '../../build/src/algorithms/overlay/window.js';
import { centroid, clip, intersects, makeValid, precision, simplify, validate } from '../../dist/transforms.js';
import { geometries, gridPosition, mapPositions } from '../support/arbitraries.js';
import { workshop } from '../support/command.js';
import { attempt, featureOf, featuresThrough, shape, through } from '../support/data.js';
import { areaOf, lengthOf, linesOf, polygonsOf, windingOf } from '../support/plane.js';

const whole = (most) => fc.integer({ min: 0, max: most });
/** On a coarse grid things touch and run along each other. On a fine one they cross at places that must be rounded. */
const coarse = fc.tuple(whole(8), whole(8));
const fine = fc.tuple(whole(8e6), whole(8e6)).map(([x, y]) => [((x * 7919) % 8e6) / 1e6, ((y * 104729) % 8e6) / 1e6]);
const spots = Array.from({ length: 300 }, (_, i) => [Math.SQRT2, Math.PI].map((k) => (((i + 1) * k) % 1) * 8));

const polygons = (position) =>
  fc
    .array(fc.array(fc.array(position, { minLength: 3, maxLength: 9 }), { minLength: 1, maxLength: 2 }), {
      minLength: 1,
      maxLength: 2,
    })
    .map((parts) =>
      shape(
        'MultiPolygon',
        parts.map((rings) => rings.map((ring) => [...ring, ring[0]])),
      ),
    );
const anyPolygons = fc.oneof(polygons(coarse), polygons(fine));
const mend = async (geometry) => (await featuresThrough(featureOf(geometry), [makeValid()]))[0].geometry;
const isInside = (geometry, spot) =>
  polygonsOf(geometry).some((rings) => rings.filter((ring) => windingOf(ring, spot)).length % 2);

async function faultsIn(text) {
  return (await attempt(text, [validate({ topology: true })], { onError: 'skip' })).findings.filter(
    ({ rule, severity }) => severity === 'error' || rule === 'winding',
  );
}

/** Each position gets an altitude and a value that are the same slope over the plane, as any interpolation keeps them. */
function sloped(geometry) {
  const copy = JSON.parse(JSON.stringify(geometry));
  const slope = mapPositions(copy, (position) => position.push(position[0] + 2 * position[1]) && position[2]);
  return featureOf(copy, { coordinateProperties: { slope } });
}

function expectSlope({ geometry, properties }) {
  if (!geometry) return;
  const positions = mapPositions(geometry, (position) => ({ position })).flat(Infinity);
  for (const { position } of positions) expect(position).toHaveLength(3);
  for (const [i, value] of (properties.coordinateProperties.slope ?? []).flat(Infinity).entries()) {
    const [x, y, z] = positions[i].position;
    if (value !== null) expect(Math.hypot(value - x - 2 * y, z - value)).toBeLessThan(1e-9);
  }
}

describe('make-valid', () => {
  test('gives what is valid and wound, and changes that no more', async () => {
    await fc.assert(
      fc.asyncProperty(fc.oneof(geometries(gridPosition, false), anyPolygons), async (geometry) => {
        const once = await through(featureOf(geometry), [makeValid()]);
        expect(await faultsIn(once)).toEqual([]);
        expect(await through(once, [makeValid()])).toBe(once);
      }),
    );
  });

  test('keeps all that a ring winds round, and nothing else', async () => {
    const ring = (position) => fc.array(position, { minLength: 3, maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(fc.oneof(ring(coarse), ring(fine)), async (corners) => {
        const mended = await mend(shape('Polygon', [[...corners, corners[0]]]));
        const closed = [...corners, corners[0]];
        expect(spots.filter((spot) => isInside(mended, spot) !== (windingOf(closed, spot) !== 0))).toEqual([]);
      }),
    );
  });

  test('keeps each value with its position', async () => {
    await fc.assert(
      fc.asyncProperty(anyPolygons, async (geometry) => {
        const [feature] = await featuresThrough(sloped(geometry), [makeValid(), validate()]);
        expectSlope(feature);
        expect(JSON.stringify(feature.geometry && feature.properties.coordinateProperties.slope) ?? '').not.toMatch(
          /.null/,
        );
      }),
    );
  });
});

describe('clip', () => {
  const shop = workshop();
  async function halves(feature, outline) {
    shop.write('shape.json', outline);
    const half = async (invert) =>
      (
        await featuresThrough(feature, [clip({ file: shop.at('shape.json'), invert }), validate({ topology: true })])
      )[0];
    return [await half(false), await half(true)];
  }

  test('and its inverse part a polygon between them', async () => {
    await fc.assert(
      fc.asyncProperty(anyPolygons, anyPolygons, async (one, other) => {
        const [subject, outline] = [await mend(one), await mend(other)];
        fc.pre(subject && outline);
        const [inner, outer] = await halves(sloped(subject), outline);
        expect(areaOf(inner?.geometry) + areaOf(outer?.geometry)).toBeCloseTo(areaOf(subject), 9);
        const isWrong = (spot) =>
          isInside(inner?.geometry, spot) !== (isInside(subject, spot) && isInside(outline, spot));
        expect(spots.filter(isWrong)).toEqual([]);
        for (const half of [inner, outer]) if (half) expectSlope(half);
        const met = await featuresThrough(subject, [intersects({ file: shop.at('shape.json') })]);
        if (inner) expect(met).toHaveLength(1);
      }),
    );
  });

  test('and its inverse part a line between them, in its order', async () => {
    const line = (position) => fc.array(position, { minLength: 2, maxLength: 8 });
    await fc.assert(
      fc.asyncProperty(fc.oneof(line(coarse), line(fine)), anyPolygons, async (positions, other) => {
        const [track, outline] = [sloped(shape('LineString', positions)), await mend(other)];
        fc.pre(outline && lengthOf(track.geometry) > 0);
        track.properties.coordinateProperties.order = [...positions.keys()];
        shop.write('shape.json', outline);
        const half = async (invert) =>
          (await featuresThrough(track, [clip({ file: shop.at('shape.json'), invert })]))[0];
        const [inner, outer] = [await half(false), await half(true)];
        expect(lengthOf(inner?.geometry) + lengthOf(outer?.geometry)).toBeCloseTo(lengthOf(track.geometry), 9);
        for (const one of [inner, outer].filter(Boolean)) {
          const order = one.properties.coordinateProperties.order.flat();
          expect(order).toEqual(order.toSorted((a, b) => a - b));
          expectSlope(one);
          expect(await faultsIn(JSON.stringify(one))).toEqual([]);
          for (const piece of linesOf(one.geometry)) {
            for (const [i, [x, y]] of piece.slice(1).entries()) {
              const middle = [0.618 * x + 0.382 * piece[i][0], 0.618 * y + 0.382 * piece[i][1]];
              const around = [1e-9, -1e-9].flatMap((d) =>
                [0.7, -0.3].map((k) => isInside(outline, [middle[0] + d, middle[1] + k * d])),
              );
              expect(around).toContain(one === inner);
            }
          }
        }
      }),
    );
  });
});

test('intersects agrees with GEOS', async () => {
  const [geos, shop] = [await loadGeos(), workshop()];
  const forGeos = (geometry) => polygonsOf(geometry).map((rings) => rings.map((ring) => new Ring(ring.flat())));
  const small = fc.tuple(coarse, polygons(fc.tuple(whole(2), whole(2))));
  await fc.assert(
    fc.asyncProperty(small, polygons(coarse), fc.boolean(), async ([[dx, dy], one], other, isSwapped) => {
      const moved = shape(
        'MultiPolygon',
        mapPositions(one, ([x, y]) => [x + dx, y + dy]),
      );
      const both = [await mend(moved), await mend(other)];
      const [subject, outline] = isSwapped ? both.reverse() : both;
      fc.pre(subject && outline);
      shop.write('shape.json', outline);
      const meets = forGeos(subject).some((rings) => !/^FF.FF/.test(geos.relation(rings, forGeos(outline))));
      expect(await featuresThrough(subject, [intersects({ file: shop.at('shape.json') })])).toHaveLength(Number(meets));
    }),
  );
});

test('the index and the window agree with the whole of a shape', async () => {
  // A wavy ring of many edges, with whatever the other polygons leave of it.
  const wavy = Array.from({ length: 700 }, (_, i) => {
    const [angle, radius] = [(i * 2 * Math.PI) / 700, 3 + Math.sin(i / 3.5)];
    return [4 + radius * Math.cos(angle), 4 + radius * Math.sin(angle)];
  });
  await fc.assert(
    fc.asyncProperty(anyPolygons, fc.boolean(), coarse, coarse, async (other, isWavy, a, b) => {
      const outline = await mend(isWavy ? shape('Polygon', [[...wavy, wavy[0]], ...other.coordinates[0]]) : other);
      fc.pre(outline);
      const index = new ShapeIndex(
        indexShape(polygonsOf(outline).map((rings) => rings.map((ring) => new Ring(ring.flat())))),
      );
      const box = [Math.min, Math.max].flatMap((pick) => [pick(a[0], b[0]), pick(a[1], b[1])]);
      const plain = (ring) => Array.from({ length: ring.length }, (_, i) => [ring.x(i), ring.y(i)]);
      const near = shape(
        'MultiPolygon',
        shapeAround(index, box, 0).map((rings) => rings.map(plain)),
      );
      for (const [x, y] of spots) {
        expect(index.holds(x, y)).toBe(isInside(outline, [x, y]));
        if (x > box[0] && y > box[1] && x < box[2] && y < box[3])
          expect(isInside(near, [x, y])).toBe(index.holds(x, y));
      }
    }),
    { numRuns: fc.readConfigureGlobal().numRuns / 2 },
  );
});

test('what GEOS is shown of a shape does not grow with it', () => {
  const seenOf = (count) => {
    const xy = Array.from({ length: count + 1 }, (_, i) =>
      [Math.cos, Math.sin].map((f) => count * f((2 * Math.PI * (i % count)) / count)),
    );
    const index = new ShapeIndex(indexShape([[new Ring(xy.flat())]]));
    return shapeAround(index, [count - 20, -20, count + 20, 20])
      .flat()
      .reduce((sum, ring) => sum + ring.length, 0);
  };
  expect([seenOf(1000), seenOf(200_000)]).toEqual([14, 14]);
});

test('--keep-valid keeps valid, and precision on its grid', async () => {
  await fc.assert(
    fc.asyncProperty(
      polygons(fine),
      fc.constantFrom(0, 1),
      fc.constantFrom(0.5, 2, '100km'),
      async (one, decimals, tolerance) => {
        const valid = await mend(one);
        fc.pre(valid);
        const rounded = await through(sloped(valid), [precision({ decimals, keepValid: true })]);
        const simpler = await through(sloped(valid), [simplify({ tolerance, keepValid: true })]);
        expect(await faultsIn(rounded + simpler)).toEqual([]);
        expectSlope(JSON.parse(simpler));
        const numbers = polygonsOf(JSON.parse(rounded).geometry)
          .flat(2)
          .flatMap((position) => position.slice(0, 2));
        expect(numbers.filter((n) => n !== Number(n.toFixed(decimals)))).toEqual([]);
      },
    ),
  );
});

test('centroid --inside lies inside', async () => {
  await fc.assert(
    fc.asyncProperty(anyPolygons, async (one) => {
      const valid = await mend(one);
      fc.pre(areaOf(valid) > 1e-6);
      const [{ geometry }] = await featuresThrough(valid, [centroid({ inside: true })]);
      expect(isInside(valid, geometry.coordinates)).toBe(true);
    }),
  );
});

describe('a failure of GEOS', () => {
  const bowTie = [new Ring([0, 0, 2, 2, 2, 0, 0, 2, 0, 0])];
  const faultOf = (action) => {
    try {
      action();
    } catch (fault) {
      return fault;
    }
  };

  test('for want of memory leaves it fit', async () => {
    const geos = await loadGeos();
    for (let bytes = 2 ** 28; bytes > 8; bytes /= 2) while (geos.memory.module._malloc(bytes));
    expect(faultOf(() => geos.faces(bowTie[0]))).toMatchObject({ rule: 'limit' });
    expect(geos.faces(bowTie[0])).toHaveLength(2);
  });

  test('for want of stack leaves it fit', async () => {
    const geos = await loadGeos();
    const zigzag = Array.from({ length: 6000 }, (_, i) => [i, i % 2 ? -i : i]).flat();
    const comb = [new Ring([...zigzag, 6000, -9000, -1, -9000, 0, 0])];
    for (let i = 0; i < 3; i++) {
      expect(faultOf(() => geos.simplified([comb], 0.1))).toMatchObject({ rule: 'geos', message: /too deep/ });
      expect(geos.faces(bowTie[0])).toHaveLength(2);
    }
  });

  test('and success both leave nothing behind', async () => {
    const geos = await loadGeos();
    const { _malloc, _free } = geos.memory.module;
    const topOfHeap = () => {
      const address = _malloc(2 ** 22);
      _free(address);
      return address;
    };
    const square = [new Ring([1, 1, 3, 1, 3, 3, 1, 3, 1, 1])];
    const round = () => {
      const [one, other] = geos.faces(bowTie[0]).map(({ rings }) => rings);
      geos.difference([square], [one, other]);
      for (const method of ['intersection', 'relation']) geos[method](square, [one, other]);
      for (const method of ['invalidity', 'union', 'snapped', 'simplified'])
        geos[method]([one, other, square].slice(method[0] === 's' ? 2 : 0), 1);
      for (const dimension of [0, 1, 2]) geos.centre([square], dimension, dimension === 1);
    };
    for (let i = 0; i < 20; i++) round();
    const before = topOfHeap();
    for (let i = 0; i < 1000; i++) round();
    expect(topOfHeap() - before).toBeLessThan(8000);
  });
});
