"""Benchmarks. Each figure that has a target is a ratio taken in one run, as the median of several rounds."""
