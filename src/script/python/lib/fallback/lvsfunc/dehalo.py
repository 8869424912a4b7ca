"""lvsfunc.dehalo, over the filters of that name."""
import json

from vapoursynth import core

fine_dehalo = core.dehalo.fine_dehalo
masked_dha = core.dehalo.masked_dha


def bidehalo(*args, **named):
    """The filter takes its two dictionaries as JSON."""

    def sendable(value):
        return (json.dumps(value) if value else None) if isinstance(value, dict) else value

    return core.dehalo.bidehalo(*map(sendable, args), **{name: sendable(value) for name, value in named.items()})
