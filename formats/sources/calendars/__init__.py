"""iCalendar files (RFC 5545): lines become events, revisions are settled, and each series is expanded."""
