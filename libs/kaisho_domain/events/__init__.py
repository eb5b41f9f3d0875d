"""The events that one service reads in another's log, a module for each writer.

An event's time is its record's. Numbers are units of 1e-8, a side is 1 (buy) or -1 (sell), and a price of 0 is none.
"""
