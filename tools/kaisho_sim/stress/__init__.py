"""A file of real prices, run through the simulator against seeded market makers and leveraged traders."""
