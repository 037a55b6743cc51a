"""Holds the PROJJSON that we write for each code against what GDAL knows the code to mean, at a point of its area.

It prints the codes that are over 5 cm off, which belong in DISPUTED in src/algorithms/crs/projjson.ts.
Usage, after a build: /usr/bin/python3 benchmarks/crs/projjson.py
"""
import collections
import json
import math
import pathlib
import subprocess

from osgeo import gdal, osr

LIST = """
import { esriEntries } from './esri.js';
import { projjsonOf } from './projjson.js';
for (const code of new Set(['geogcs', 'projcs'].flatMap(esriEntries).map(({ code }) => code)))
  console.log(JSON.stringify(projjsonOf(code) ?? null));
"""


def crs(text):
    reference = osr.SpatialReference()
    if reference.SetFromUserInput(text):
        return None
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def verdict(line):
    ours = json.loads(line)
    if not ours:
        return "not stated"
    theirs = crs("{authority}:{code}".format(**ours["id"]))
    area = theirs and theirs.GetAreaOfUse()
    if not area:
        return "unknown to GDAL"
    width = (area.east_lon_degree - area.west_lon_degree) % 360 or 360
    point = (area.west_lon_degree + 0.4 * width + 180) % 360 - 180, 0.4 * area.south_lat_degree + 0.6 * area.north_lat_degree
    try:
        a, b = (osr.CoordinateTransformation(crs("EPSG:4326"), to).TransformPoint(*point) for to in (theirs, crs(line)))
    except (NotImplementedError, TypeError, ValueError):
        return "not convertible by GDAL"
    metres = math.dist(a[:2], b[:2]) * (theirs.GetLinearUnits() if theirs.IsProjected() else 111_320)
    if a == b or metres <= 0.05:
        return "the same"
    print(ours["id"]["code"], flush=True)
    return "off"


gdal.PushErrorHandler("CPLQuietErrorHandler")
folder = pathlib.Path(__file__).parents[2] / "build/src/algorithms/crs"
lines = subprocess.check_output(["node", "--input-type=module", "-e", LIST], cwd=folder, text=True).splitlines()
print(collections.Counter(map(verdict, lines)))
