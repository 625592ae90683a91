"""Results, verdicts, summaries and models, as text and as files."""
