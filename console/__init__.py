"""One run of a command: its settings file, progress line, signals and exit status."""
