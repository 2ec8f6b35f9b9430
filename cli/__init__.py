"""The `pickwave` command: one small module a subcommand, wiring only."""
