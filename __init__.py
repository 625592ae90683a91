"""Fixed positions for jobs that come and go, as far apart as possible."""
