"""One module for each pattern of abuse. Each listens to the order tracker and adds alerts."""
