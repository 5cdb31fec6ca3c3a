"""Turns a term into runnable combinators, and runs them."""
