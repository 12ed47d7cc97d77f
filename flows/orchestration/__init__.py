"""Prefect around the stage graph: `tasks` wraps stages, `deployments` has the flows, `server` runs
one of them for the command line, and `watch` notices a server that has gone.

Prefect reads these variables when it is imported, so they are set before any module here does so.
"""

import os

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
os.environ.update(NO_TELEMETRY)
