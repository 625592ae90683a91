"""The two ways in which a request can fail."""


class InputError(ValueError):
    """The input or an option is unusable. The message says what is wrong, where, and what to do."""


class InfeasibleError(ValueError):
    """The input is sound, but no placement exists at the depth asked for."""
