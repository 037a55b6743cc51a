"""Prints, for every horizontal EPSG code, a grid of positions inside its area of use: [x, y, longitude, latitude]."""
import itertools
import json

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")


def crs(code):
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(code)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def positions(info, may_skip_shift):
    options = osr.CoordinateTransformationOptions()
    options.SetBallparkAllowed(may_skip_shift)
    transformation = osr.CreateCoordinateTransformation(crs(4326), crs(int(info.code)), options)
    if transformation is None:
        return
    width = (info.east_lon_degree - info.west_lon_degree) % 360 or 360
    for across, up in itertools.product((0.1, 0.3, 0.5, 0.7, 0.9), repeat=2):
        longitude = (info.west_lon_degree + width * across + 180) % 360 - 180
        latitude = info.south_lat_degree + (info.north_lat_degree - info.south_lat_degree) * up
        x, y, _ = transformation.TransformPoint(longitude, latitude)
        if abs(x) < 1e12:
            yield [x, y, longitude, latitude]


found = {}
for info in osr.GetCRSInfoListFromDatabase("EPSG"):
    is_horizontal = info.type in (osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_PROJECTED)
    if is_horizontal and info.bbox_valid:
        try:
            # Where GDAL knows no datum shift it applies none. That counts only for a code that has none anywhere.
            found[info.code] = list(positions(info, False)) or list(positions(info, True))
        except (RuntimeError, TypeError):
            pass  # PROJ itself has no formula for this one.
print(json.dumps({code: listed for code, listed in found.items() if listed}))
