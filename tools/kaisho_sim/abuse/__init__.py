"""Plants episodes of market abuse among honest traders on the simulator, and scores surveillance against them."""

from kaisho_sim.abuse.scoring import measure

__all__ = ["measure"]
