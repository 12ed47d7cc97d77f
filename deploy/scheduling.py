"""Start a Prefect server and a process worker on loopback, and deploy prefect.yaml: `make prefect`.

The WHOPAYS_ variables that prefect.yaml names are its parameters. With no study it runs the demo.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from whopays.flows.executors.processes import LOOPBACK
from whopays.flows.orchestration import NO_TELEMETRY
from whopays.flows.samples import write_demo

from services import Services, refuse_taken

PROJECT = Path(__file__).absolute().parents[1]
PREFECT = [sys.executable, "-P", "-m", "prefect"]
POOL = "whopays"


def parameters(folder: Path) -> dict[str, str]:
    """A flow starts in a folder of its own, so paths must be absolute."""
    names = ("STUDY", "DATA", "OUT", "STORE", "SCHEDULER")
    given = {name: os.environ.get(f"WHOPAYS_{name}", "") for name in names}
    given["STUDY"] = given["STUDY"] or str(write_demo(folder / "demo"))
    study = Path(given["STUDY"])
    given["OUT"] = given["OUT"] or str((study if study.is_dir() else study.parent) / "results")
    for name in names[:-1]:
        if given[name] and "://" not in given[name]:
            given[name] = str(Path(given[name]).absolute())
    return {f"WHOPAYS_{name}": value for name, value in given.items()}


def call(arguments: list[str], environment: dict[str, str]) -> None:
    done = subprocess.run(
        [*PREFECT, *arguments], cwd=PROJECT, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stdout + done.stderr)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=4200)
    parser.add_argument("--folder", type=Path, default=Path("build/prefect"))
    options = parser.parse_args()
    url = f"http://{LOOPBACK}:{options.port}"

    refuse_taken(options.port)
    with Services(options.folder.absolute()) as services:
        chosen = parameters(services.folder)
        own = {"PREFECT_HOME": str(services.folder / "home"), "PREFECT_API_URL": f"{url}/api"}
        environment = os.environ | NO_TELEMETRY | chosen | own
        environment["PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT"] = "false"
        print("Starting a Prefect server", flush=True)
        server = ["server", "start", "--host", LOOPBACK, "--port", str(options.port)]
        services.start("server", [*PREFECT, *server], environment)
        services.wait_for("server", options.port)
        call(["work-pool", "create", POOL, "--type", "process", "--overwrite"], environment)
        call(["--no-prompt", "deploy", "--all"], environment)
        services.start("worker", [*PREFECT, "worker", "start", "--pool", POOL], environment)
        print(
            f"Deployed nightly and refresh for {chosen['WHOPAYS_STUDY']}. Ctrl-C stops Prefect.\n"
            f"  Look at:  {url}/deployments\n"
            f"  Run now:  PREFECT_API_URL={url}/api prefect deployment run whopays-study/nightly\n"
            f"  Results:  {chosen['WHOPAYS_OUT']}\n"
            f"  Logs:     {services.folder}",
            flush=True,
        )
        services.outlast("server")
