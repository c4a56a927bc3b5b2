"""A real interpreter that has no Spot, for the translation process."""

import venv


def python_without_spot(folder):
    venv.create(folder / "bare", symlinks=True)
    return str(folder / "bare" / "bin" / "python")
