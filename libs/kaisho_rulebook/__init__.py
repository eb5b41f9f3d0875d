"""Rulebook files: their sections, their presets, and how they are read."""
