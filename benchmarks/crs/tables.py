"""Writes the two tables that come from GDAL's copy of the EPSG dataset. Run it from the project's folder."""
import os
import re
import sqlite3
import textwrap

from osgeo import osr

folder = next(folder for folder in osr.GetPROJSearchPaths() if os.path.exists(f"{folder}/proj.db"))
database = sqlite3.connect(f"file:{folder}/proj.db?mode=ro", uri=True)


def write(file, about, name, pairs):
    body = textwrap.fill(" ".join(f"{key}:{value}" for key, value in pairs), 118, break_on_hyphens=False)
    with open(file, "w") as out:
        out.write(f"// {about}\n// From the EPSG Geodetic Parameter Dataset (IOGP). Written by benchmarks/crs/tables.py.\n")
        out.write(f"export const {name} = `\n{body}\n`;\n")


# The code of each datum in degrees from Greenwich, or failing that its lowest.
plain = {}
for datum, code in database.execute(
    """select datum_code, code from geodetic_crs where auth_name = 'EPSG' and type = 'geographic 2D'
    order by deprecated desc, coordinate_system_code = 6422, cast(code as int) desc"""
):
    plain[datum] = code

horizontal = {
    int(code): plain[datum]
    for code, datum in database.execute(
        "select code, datum_code from geodetic_crs where auth_name = 'EPSG' and type = 'geographic 3D'"
    )
    if datum in plain
}
for (code,) in database.execute("select code from compound_crs where auth_name = 'EPSG'"):
    # GDAL reads a code that was withdrawn for a mistake as the one that replaced it.
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(int(code))
    reference.StripVertical()
    horizontal[int(code)] = reference.GetAuthorityCode(None)
write(
    "src/model/feature/horizontal-codes.ts",
    "Each compound or 3D code, and the code of its horizontal part.",
    "HORIZONTAL_CODES",
    sorted(horizontal.items()),
)

datums = {}
for name, datum in database.execute(
    "select name, code from geodetic_datum where auth_name = 'EPSG' order by deprecated desc"
):
    if datum in plain:
        datums[re.sub(r"[^a-z0-9]|ensemble$", "", name.lower())] = plain[datum]
write(
    "src/algorithms/crs/datum-codes.ts",
    "Each datum's name, in small letters and digits, and the code of its longitudes and latitudes.",
    "DATUM_CODES",
    sorted(datums.items()),
)
