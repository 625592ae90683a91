"""Options as the command line spells them."""

from ..model.data.messages import Option, worded


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def with_flags(text: object) -> str:
    """Return a message, or that of an error, with its options as flags: "--range 0 600" or "--leave-out"."""
    return worded(text, _as_flag)


def _as_flag(option: Option) -> str:
    return " ".join([flag_of(option.keyword), *(() if option.values == ("True",) else option.values)])
