"""The syntax of term files."""
