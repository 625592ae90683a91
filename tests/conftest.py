"""What holds in every test."""

import sys

import pytest

from elbowroom.model.data.messages import Message, Option


@pytest.fixture(autouse=True, scope="session")
def messages_keep_their_options():
    """Fail where the product puts a message into an f-string, after which the console could not word its options."""

    def checked(message, specification):
        is_ours = sys._getframe(1).f_globals["__name__"].startswith("elbowroom.")
        assert not (is_ours and any(isinstance(part, Option) for part in message.parts)), f"join {message!r} with +"
        return str.__format__(message, specification)

    Message.__format__ = checked
    yield
    del Message.__format__
