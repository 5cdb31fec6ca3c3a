"""Caseau's constraint model: a plan is a chain of links from task to task."""
