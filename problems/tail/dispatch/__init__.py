"""The dispatch model: go through the departures in order of time, and give each an aircraft that is there."""
