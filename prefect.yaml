# Two scheduled deployments. docs/how-to/schedule.md says how to deploy them.
# Each WHOPAYS_ variable is read when you deploy, and becomes a parameter's default.
name: whopays

# The flows come from the installed package, so there is no code to copy.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

definitions:
  shared: &shared
    parameters:
      study: "{{ $WHOPAYS_STUDY }}"
      data: "{{ $WHOPAYS_DATA }}"
      out: "{{ $WHOPAYS_OUT }}"
      scheduler: "{{ $WHOPAYS_SCHEDULER }}"
      store: "{{ $WHOPAYS_STORE }}"
    work_pool:
      name: whopays
      job_variables:
        env:
          DO_NOT_TRACK: "1"
          PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
          PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"

deployments:
  - <<: *shared
    name: nightly
    description: Runs the study every night, checks its artifacts, and publishes the results.
    entrypoint: whopays.flows.orchestration.deployments.study_flow
    schedules:
      - {slug: nightly, cron: "0 2 * * *", timezone: UTC}

  - <<: *shared
    name: refresh
    description: Looks at the inputs every 15 minutes, and runs the study only if one has changed.
    entrypoint: whopays.flows.orchestration.deployments.refresh_flow
    schedules:
      - {slug: often, interval: 900}
    # While a long run holds the folder, the next looks are dropped, and not piled up.
    concurrency_limit: {limit: 1, collision_strategy: CANCEL_NEW}
