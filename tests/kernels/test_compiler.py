import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow  # each test starts another Python

MODULE = """
from whopays.kernels.compiler import kernel

@kernel
def double(x):
    return 2 * x
"""


def run_where_the_source_has_no_cache(folder, cache_home):
    (folder / "sample.py").write_text(MODULE)
    (folder / "__pycache__").write_text("a file, so that not even root can write under it")
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(cache_home)
    command = [sys.executable, "-c", "import sample; print(sample.double(21))"]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()


def test_a_read_only_install_caches_in_the_users_folder(tmp_path):
    assert run_where_the_source_has_no_cache(tmp_path, tmp_path / "cache") == "42"
    assert sys.platform != "linux" or list((tmp_path / "cache").rglob("*.nbi"))


def test_kernels_run_with_no_cache_at_all(tmp_path):
    assert run_where_the_source_has_no_cache(tmp_path, tmp_path / "__pycache__") == "42"
