"""Start a Prefect server and a process worker on loopback, and deploy prefect.yaml: `make prefect`.

The WHOPAYS_ variables that prefect.yaml names are its parameters. With no study it runs the demo.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from whopays.flows.executors.processes import LOOPBACK, proxy_exemptions
from whopays.flows.orchestration import NO_TELEMETRY
from whopays.flows.samples import write_demo

from services import Services, require_free_port

PROJECT = Path(__file__).absolute().parents[1]
PREFECT = [sys.executable, "-P", "-m", "prefect"]
POOL = "whopays"


def flow_parameters(folder: Path) -> dict[str, str]:
    """Return the variables that prefect.yaml reads. With no study, write the demo in `folder`."""
    study = os.environ.get("WHOPAYS_STUDY") or str(write_demo(folder / "demo"))
    study_folder = Path(study) if Path(study).is_dir() else Path(study).parent
    out = os.environ.get("WHOPAYS_OUT") or str(study_folder / "results")
    return {
        "WHOPAYS_STUDY": absolute(study),
        "WHOPAYS_DATA": absolute(os.environ.get("WHOPAYS_DATA", "")),
        "WHOPAYS_OUT": absolute(out),
        "WHOPAYS_STORE": absolute(os.environ.get("WHOPAYS_STORE", "")),
        "WHOPAYS_SCHEDULER": os.environ.get("WHOPAYS_SCHEDULER", ""),
    }


def absolute(location: str) -> str:
    """Make a path absolute, since a flow starts in a folder of its own. A URL stays as it is."""
    if not location or "://" in location:
        return location
    return str(Path(location).absolute())


def prefect_settings(folder: Path, url: str) -> dict[str, str]:
    """Return the variables that point Prefect to our own server, with its files in `folder`."""
    return (
        NO_TELEMETRY
        | proxy_exemptions()
        | {
            "PREFECT_HOME": str(folder / "home"),
            "PREFECT_API_URL": f"{url}/api",
            "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        }
    )


def call_prefect(arguments: list[str], environment: dict[str, str]) -> None:
    """Run one of Prefect's commands, and exit with its output if it fails."""
    process = subprocess.run(
        [*PREFECT, *arguments], cwd=PROJECT, env=environment, capture_output=True, text=True
    )
    if process.returncode != 0:
        sys.exit(process.stdout + process.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=4200)
    parser.add_argument("--folder", type=Path, default=Path("build/prefect"))
    options = parser.parse_args()
    url = f"http://{LOOPBACK}:{options.port}"

    require_free_port(options.port)
    with Services(options.folder.absolute()) as services:
        parameters = flow_parameters(services.folder)
        environment = os.environ | parameters | prefect_settings(services.folder, url)

        print("Starting a Prefect server", flush=True)
        server = [*PREFECT, "server", "start", "--host", LOOPBACK, "--port", str(options.port)]
        services.start("server", server, environment)
        services.wait_for("server", options.port)

        call_prefect(["work-pool", "create", POOL, "--type", "process", "--overwrite"], environment)
        call_prefect(["--no-prompt", "deploy", "--all"], environment)
        services.start("worker", [*PREFECT, "worker", "start", "--pool", POOL], environment)

        study = parameters["WHOPAYS_STUDY"]
        print(
            f"Deployed nightly and refresh for {study}. Ctrl-C stops Prefect.\n"
            f"  Look at:  {url}/deployments\n"
            f"  Run now:  PREFECT_API_URL={url}/api prefect deployment run whopays-study/nightly\n"
            f"  Results:  {parameters['WHOPAYS_OUT']}\n"
            f"  Logs:     {services.folder}",
            flush=True,
        )
        services.run_until_stopped("server")


if __name__ == "__main__":
    main()
