"""The real cores and runtime under random trading, delays, duplicates and crashes, all from one seed."""
