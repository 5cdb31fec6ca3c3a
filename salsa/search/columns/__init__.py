"""Column generation and branch-and-price, behind COLGEN. It runs as Python, around HiGHS and compiled pricing."""
