"""What every service means by money, time, an instrument and an event."""
