"""Spoofing and layering: orders that were never meant to trade, which are called bait here."""
