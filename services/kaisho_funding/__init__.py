"""Index, mark, funding rates and final settlement prices."""
