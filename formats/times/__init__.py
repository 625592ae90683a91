"""Turn columns into arrivals and departures."""
