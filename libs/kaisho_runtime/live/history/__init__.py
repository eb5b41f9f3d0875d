"""The history rows that a service's projections make from its log, kept in Redis."""
