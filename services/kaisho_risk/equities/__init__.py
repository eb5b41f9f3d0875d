"""Listed shares: their daily figures, the checks on orders in them, and margin trading."""
