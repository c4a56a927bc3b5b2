import pytest
from PIL import Image
from support.scenarios import BUILDING, CASE_STUDY

from rh_ltl_planner.simulation import film

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

ODD_REGIONS = r"""
map:
  regions:
    '$\frac{$': {polygon: [[0, 0], [2, 0], [2, 2], [0, 2]], labels: [dock]}
    厨房: {polygon: [[2, 0], [4, 0], [4, 2], [2, 2]]}
mission: {formula: G F dock}
simulation: {rewards: none}
"""


@pytest.mark.parametrize("scenario", [CASE_STUDY, BUILDING, None])
def test_a_frame_for_each_step_of_the_same_run(rh_ltl, tmp_path, scenario):
    if scenario is None:
        scenario = tmp_path / "$\\frac{$.yaml"
        scenario.write_text(ODD_REGIONS, encoding="utf-8")
    done = rh_ltl("simulate", scenario, "--steps", 4, "--plot", tmp_path / "run.GIF")
    assert done == rh_ltl("simulate", scenario, "--steps", 4)
    with Image.open(tmp_path / "run.GIF") as gif:
        assert (gif.format, gif.n_frames, gif.info["loop"]) == ("GIF", 4, 0)


def test_a_long_run_is_cut_and_says_so(rh_ltl, tmp_path, monkeypatch):
    monkeypatch.setattr(film, "MOST_STEPS", 3)
    done = rh_ltl("simulate", CASE_STUDY, "--steps", 8, "--json", "--plot", tmp_path / "run.gif")
    assert done.json["steps"] == 8
    assert done.err == "warning: the animation shows the first 3 of 8 steps\n"
    with Image.open(tmp_path / "run.gif") as gif:
        assert gif.n_frames == 3


def test_an_unwritable_path_is_refused_before_the_run(rh_ltl, tmp_path):
    trace = tmp_path / "t.jsonl"
    done = rh_ltl("simulate", CASE_STUDY, "--trace", trace, "--plot", tmp_path / "no" / "run.gif")
    assert (done.status, done.out, trace.exists()) == (2, "", False)
    assert "its folder does not exist" in done.err
