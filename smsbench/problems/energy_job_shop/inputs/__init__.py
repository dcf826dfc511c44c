"""Where instances come from: YAML files, day-ahead price tables and generators."""
