"""The travelling salesman, as a plugin for salsa."""
