"""Point clouds of every layout."""

from types import SimpleNamespace

import numpy as np
import pytest
from sensor_msgs.msg import PointCloud2, PointField
from support.scenarios import CASE_STUDY

from rh_ltl_planner import InputError, load_scenario
from rh_ltl_planner.ros.clouds import cloud_of, sighting_from_cloud


def read(cloud):
    in_map = SimpleNamespace(is_map=lambda frame: True)
    return sighting_from_cloud(cloud, in_map, load_scenario(CASE_STUDY).map.floor).rewards


def test_big_endian_mixed_types_and_padded_rows():
    point = np.dtype({"names": ["reward", "x", "y"], "formats": [">u2", ">f8", ">f4"]})
    rows = [np.array([(7, 0.5, 9.5)], point), np.array([(300, 1.5, 9.5)], point)]
    fields = [
        PointField(name="reward", offset=0, datatype=PointField.UINT16, count=1),
        PointField(name="x", offset=2, datatype=PointField.FLOAT64, count=1),
        PointField(name="y", offset=10, datatype=PointField.FLOAT32, count=1),
    ]
    data = b"".join(row.tobytes() + b"\xff\xff" for row in rows)
    cloud = PointCloud2(
        height=2, width=1, fields=fields, is_bigendian=True, point_step=14, row_step=16, data=data
    )
    assert read(cloud) == {0: 7, 1: 300}


def test_an_empty_cloud_is_an_empty_view():
    assert read(PointCloud2()) == {}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"width": 3}, "shorter"),
        ({"point_step": 8}, "shorter"),
        ({"fields": []}, "needs the fields"),
        ({"width": 2_000_000}, "limit"),
    ],
)
def test_a_malformed_cloud_is_refused(change, words):
    cloud = cloud_of(np.array([[0.5, 0.5]]), [1])
    for name, value in change.items():
        setattr(cloud, name, value)
    with pytest.raises(InputError, match=words):
        read(cloud)
