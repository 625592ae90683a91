"""From columns to arrivals and departures."""
