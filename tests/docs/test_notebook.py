"""The example notebook runs from top to bottom, in a Jupyter kernel of its own."""

import json
import os
import sys

import nbformat
import pytest

from studies import ROOT

NOTEBOOK = ROOT / "examples" / "notebook" / "reforms.ipynb"
LOOPBACK = "127.0.0.1"
# A last cell, which reports on the kernel that ran the others.
ABOUT_THE_KERNEL = """
import json, sys, psutil
sockets = psutil.Process().net_connections()
addresses = {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN}
print(json.dumps({"python": sys.executable, "listens_on": sorted(addresses)}))
"""


def execute(notebook, working_folder, temporary_folder, jupyter_folder):
    """Run every cell, and leave its outputs in the notebook. A cell that raises fails the test."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    kernel = AsyncKernelManager(
        # With no folders to look in, the only kernel is that of the Python which runs the tests.
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        ip=LOOPBACK,
        connection_file=str(jupyter_folder / "kernel.json"),
    )
    environment = os.environ | {"IPYTHONDIR": str(jupyter_folder), "TMPDIR": str(temporary_folder)}
    client = NotebookClient(notebook, km=kernel, timeout=300)
    client.execute(cwd=str(working_folder), env=environment, cleanup_kc=True)


def test_the_notebook_is_committed_without_outputs():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    for cell in notebook.cells:
        assert not cell.get("outputs")
        assert cell.get("execution_count") is None


@pytest.mark.slow
def test_the_notebook_draws_both_charts_and_writes_no_file(tmp_path):
    working_folder = tmp_path / "work"
    temporary_folder = tmp_path / "temporary"
    jupyter_folder = tmp_path / "jupyter"
    for folder in (working_folder, temporary_folder, jupyter_folder):
        folder.mkdir()
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(ABOUT_THE_KERNEL))

    execute(notebook, working_folder, temporary_folder, jupyter_folder)

    kernel = json.loads(notebook.cells[-1].outputs[0].text)
    assert kernel == {"python": sys.executable, "listens_on": [LOOPBACK]}

    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    charts = [formats["image/svg+xml"] for formats in shown if "image/svg+xml" in formats]
    assert len(charts) == 2
    by_decile, by_rate = charts
    assert by_decile.count('aria-roledescription="bar"') == 2 * 10  # reforms and deciles
    assert by_rate.count('aria-roledescription="point"') == 2 * 3 * 6  # reforms, deciles and rates
    for chart in charts:
        assert "synthetic" in chart.lower()

    assert list(working_folder.iterdir()) == []
    assert list(temporary_folder.iterdir()) == []
