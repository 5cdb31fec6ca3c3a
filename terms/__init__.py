"""Bundled strategies, in a folder for each problem."""
