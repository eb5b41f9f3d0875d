"""Books, triggers, auctions, bands and sessions."""
