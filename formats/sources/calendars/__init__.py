"""Read iCalendar files (RFC 5545): parse the events, drop outdated versions, and expand each series."""
