"""Measurements of foldsched and its peers. See `python -m benchmarks --help`."""
