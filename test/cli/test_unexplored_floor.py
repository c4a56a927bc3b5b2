"""Unknown space that loads as free."""

from pathlib import Path

import numpy as np
import pytest
from maps.map_files import MapFiles, box
from PIL import Image

from rh_ltl_planner import load_scenario
from rh_ltl_planner.plotting.floor_image import UNEXPLORED, FloorImage


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return MapFiles(tmp_path)


def half_explored(files, negate=0, **keys):
    """6 x 3 m: explored up to x = 4, with one occupied and one unknown pixel at the bottom."""
    greys = np.full((60, 120), 254, dtype=np.uint8)
    greys[:, 80:], greys[-1, :2] = 205, (0, 128)
    picture = Image.fromarray(255 - greys if negate else greys)
    files.map_server(picture, free_thresh=0.25, negate=negate)
    return {"occupancy": {"file": "floor.yaml", **keys}}


def test_without_the_key_it_is_floor(files):
    built = files.read(half_explored(files))
    raster = built.floor.raster
    assert (len(built.system), raster.off_limits) == (18, None)
    assert np.argwhere(raster.unknown).tolist() == [[0, 1]]
    assert "avoid_unknown" in files.warnings[0]


@pytest.mark.parametrize("negate", [0, 1])
def test_the_key_keeps_the_robot_off_it(files, negate):
    built = files.read(half_explored(files, negate, avoid_unknown=True))
    raster = built.floor.raster
    assert (len(built.system), files.warnings) == (12, [])
    assert raster.off_limits[:, 80:].all()
    assert [m.sum() for m in (raster.off_limits, raster.unknown, raster.walls)] == [
        2400,
        2401,
        2402,
    ]


@pytest.mark.parametrize("zone", [{"point": [5, 1]}, box(4.5, 1, 5.5, 2)])
def test_a_zone_on_it_is_refused_with_the_key(files, zone):
    section = half_explored(files, avoid_unknown=True) | {"zones": {"a": zone}}
    assert "unexplored floor. Move it, or set avoid_unknown" in files.refusal(section)


@pytest.mark.parametrize("avoid", [False, True])
def test_pictures_shade_it(files, avoid):
    pixels = FloorImage(files.read(half_explored(files, avoid_unknown=avoid))).colours({}, 1)
    row = pixels[len(pixels) // 2] / 255
    assert row[len(row) // 3].tolist() == [1, 1, 1]
    assert row[-1] == pytest.approx(UNEXPLORED, abs=0.005)


def test_init_sets_the_key(rh_ltl, files):
    half_explored(files)
    assert rh_ltl("init", "floor.yaml").err == ""
    assert load_scenario("scenario.yaml").map.floor.goals[:, 0].max() < 4


def test_init_leaves_a_floor_that_was_drawn_in_that_grey(rh_ltl, files):
    files.map_server(Image.new("L", (100, 60), 205), free_thresh=0.25)
    assert rh_ltl("init", "floor.yaml").status == 0
    assert "avoid_unknown: false" in Path("scenario.yaml").read_text()
    section = {"occupancy": {"file": "floor.yaml", "avoid_unknown": True}}
    assert "Set avoid_unknown to false" in files.refusal(section)
