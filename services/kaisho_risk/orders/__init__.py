"""What is done to an order: its record, its hold, and the instructions that enter and cancel it."""
