"""Who may trade, and discipline: membership, algorithms, the dead man's switch, sanctions, reviews and disclosure."""
