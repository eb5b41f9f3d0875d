"""What derivatives need: equity, margin, carrying costs, margin calls and liquidation."""
