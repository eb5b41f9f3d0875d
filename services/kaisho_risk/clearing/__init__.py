"""Booking trades, charging their fees, and cancelling them."""
