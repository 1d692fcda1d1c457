"""The spatial prisoner's dilemma under pairwise and locally influenced strategy updating."""

import lazy_loader

from pdlib._released import aliases

__version__ = "1.4.0"

# The names in __init__.pyi are imported when first used, so that `import pdlib` loads no numba.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
aliases.install()


def __getattr__(name: str) -> object:
    return _load(name) if name in __all__ else aliases.submodule(__name__, name)
