"""Pickles hold public facts only, and a format number."""

from typing import Any

PICKLE_FORMAT = 1


def check_format(state: dict[str, Any]) -> None:
    if state["format"] > PICKLE_FORMAT:
        raise ValueError("this pickle comes from a later wrapnorm; upgrade to open it")
