"""The part of lvsfunc that Reweave has, for a script that does not bring its own."""
from vapoursynth._absent import StandIn

from .dehalo import bidehalo, fine_dehalo, masked_dha

__getattr__ = StandIn("lvsfunc").__getattr__
