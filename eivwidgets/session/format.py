"""The former home of these names."""

from eivwidgets.session.storage import Encoder, decode

__all__ = ["Encoder", "decode"]
