"""The former home of `require`."""

from salsa.plugin.extras import require

__all__ = ["require"]
