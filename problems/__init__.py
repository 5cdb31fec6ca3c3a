"""The bundled problems. Each uses only what a third party's plugin can use."""
