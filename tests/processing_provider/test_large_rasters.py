import numpy as np
import pytest
from numpy.testing import assert_allclose
from qgis.core import QgsProcessingException
from rasterio.transform import Affine

from support.files import EAST, NORTH, read_raster, write_raster
from support.in_qgis import run

A = np.random.default_rng(0).normal(size=(30, 34))
B = np.kron(A, np.ones((2, 2))) + np.random.default_rng(1).normal(size=(60, 68))
PLACES = {
    "finer and offset": {"cell": 5, "west": EAST + 32, "south": NORTH - 17},
    "turned": {"transform": Affine(4.9, 1, EAST - 20, 1, -4.9, NORTH + 260)},
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", ["codispersion", "localcodispersion"])
def test_tiles_from_files_give_the_same_raster(use_tiles, tmp_path, name, place):
    rasters = {
        "RASTER_A": write_raster(tmp_path / "a.tif", np.where(A > 1.5, np.nan, A)),
        "RASTER_B": write_raster(tmp_path / "b.tif", B, **PLACES[place]),
    }
    if name == "codispersion":
        rasters |= {"DETREND": 1, "REPORT": tmp_path / "report.html"}
    whole = run(name, **rasters)
    use_tiles(8)
    tiled = run(name, **rasters)
    assert_allclose(read_raster(tiled["OUTPUT"]), read_raster(whole["OUTPUT"]), atol=1e-9)
    assert tiled.get("FINDING") == whole.get("FINDING")


def test_a_refusal_after_the_last_tile_leaves_no_file(use_tiles, tmp_path):
    stripes = write_raster(tmp_path / "a.tif", A[:, :1] + np.zeros(34))
    use_tiles(8)
    with pytest.raises(QgsProcessingException, match="must vary"):
        run(
            "localcodispersion",
            RASTER_A=stripes,
            RASTER_B=stripes,
            DIRECTION=90,
            OUTPUT=tmp_path / "out.tif",
        )
    assert [file.name for file in tmp_path.iterdir()] == ["a.tif"]
