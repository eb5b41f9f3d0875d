"""What derivatives need: equity, margin, carrying costs and margin calls."""
