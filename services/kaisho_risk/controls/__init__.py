"""To be written."""

from kaisho_risk.risk import Risk

HISTORIES = {}


def rows(logged):
    return ()


def install(risk: Risk) -> None:
    pass
