import pytest

from rh_ltl_planner.plotting.comparison_picture import draw_comparison
from rh_ltl_planner.simulation.run import Run

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(("runs", "keys"), [(2, ["seed 3", "seed 4"]), (9, [])])
def test_a_panel_for_each_pair_and_a_line_for_each_run(runs, keys):
    pairs = [(pot, pref) for pot in ("sum", "$\\frac{$") for pref in ("slow", "fast")]
    panels = {pair: [Run([1], [2], [n], [0])] * runs for n, pair in enumerate(pairs)}
    figure = draw_comparison(panels, range(3, 3 + runs), title="$\\frac{$")
    figure.canvas.draw()
    titles = [axes.get_title("left") for axes in figure.axes]
    assert titles == ["sum, slow", "$\\frac{$, slow", "sum, fast", "$\\frac{$, fast"]
    for axes, peak in zip(figure.axes, (0, 2, 1, 3), strict=True):
        lines = [line.get_xydata().tolist() for line in axes.lines]
        assert lines == [[[0, 0], [2, peak], [2, 0]]] * runs
    assert [text.get_text() for legend in figure.legends for text in legend.texts] == keys
