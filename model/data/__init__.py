"""The user's data in the user's units: jobs, settings, placements, results, errors, and their exact numbers."""
