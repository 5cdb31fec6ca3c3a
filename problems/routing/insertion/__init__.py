"""The insertion model: remove some jobs from their routes, and put each back where it costs least."""
