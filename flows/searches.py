from whopays.storage.warehouse.searches import scenario_at as scenario_at  # OLD NAME
