"""Why a local venue cannot start or go on."""

from kaisho_domain.refusals import Malformed


class LocalError(Malformed):
    """A message for whoever started the venue."""
