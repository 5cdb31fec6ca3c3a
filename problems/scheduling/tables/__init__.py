"""An instance as tables."""
