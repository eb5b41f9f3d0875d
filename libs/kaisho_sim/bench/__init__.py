"""Benchmarks. Each module has a `measure()` that returns its figures."""
