"""Prints a line of JSON for each EPSG and ESRI code that has a horizontal part.

It has the code in each form that GDAL writes, and a grid of positions in its area of use: [x, y, longitude, latitude].
"""
import itertools
import json
import multiprocessing

from osgeo import gdal, osr

KINDS = {
    osr.OSR_CRS_TYPE_GEOGRAPHIC_2D: "horizontal",
    osr.OSR_CRS_TYPE_PROJECTED: "horizontal",
    osr.OSR_CRS_TYPE_GEOGRAPHIC_3D: "3D",
    osr.OSR_CRS_TYPE_COMPOUND: "3D",
}


def crs(text):
    reference = osr.SpatialReference()
    if reference.SetFromUserInput(text):
        raise RuntimeError(text)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def positions(text, area, may_skip_shift):
    west, south, east, north = area
    options = osr.CoordinateTransformationOptions()
    options.SetBallparkAllowed(may_skip_shift)
    try:
        transformation = osr.CreateCoordinateTransformation(crs("EPSG:4326"), crs(text), options)
        back = osr.CreateCoordinateTransformation(crs(text), crs("EPSG:4326"), options)
        for across, up in itertools.product((0.1, 0.3, 0.5, 0.7, 0.9), repeat=2):
            longitude = (west + ((east - west) % 360 or 360) * across + 180) % 360 - 180
            latitude = south + (north - south) * up
            x, y, _ = transformation.TransformPoint(longitude, latitude)
            # Far from its centre a projection may fold, so that GDAL itself does not find the way back.
            if abs(x) < 1e12 and abs(back.TransformPoint(x, y)[1] - latitude) < 1e-3:
                yield [x, y, longitude, latitude]
    except (AttributeError, RuntimeError, TypeError, ValueError):
        return  # PROJ itself has no formula or no shift for this one.


def describe(entry):
    name, kind, area = entry
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    shifted = list(positions(name, area, False))
    # Where GDAL knows no datum shift it applies none. That counts only for a code that has none anywhere.
    line = {"name": name, "kind": kind, "isShifted": bool(shifted), "positions": shifted or list(positions(name, area, True))}
    reference = crs(name)
    for form in ("WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"):
        line[form] = reference.ExportToWkt(["FORMAT=" + form])
    line["PROJ"] = reference.ExportToProj4()
    # These two forms may mean other axes or another shift than the code, so GDAL is asked about the text itself.
    for form, may_skip_shift in (("WKT1_ESRI", not shifted), ("PROJ", True)):
        line[form + " positions"] = list(positions(line[form], area, may_skip_shift)) if line[form] else []
    return line


if __name__ == "__main__":
    entries = [
        (
            f"{info.auth_name}:{info.code}",
            KINDS[info.type],
            (info.west_lon_degree, info.south_lat_degree, info.east_lon_degree, info.north_lat_degree),
        )
        for authority in ("EPSG", "ESRI")
        for info in osr.GetCRSInfoListFromDatabase(authority)
        if info.type in KINDS and info.bbox_valid
    ]
    with multiprocessing.get_context("spawn").Pool() as pool:
        for line in pool.imap(describe, entries, 50):
            if line["positions"]:
                print(json.dumps(line))
