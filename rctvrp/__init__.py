"""Routes for cash-in-transit vehicles that keep the risk of robbery under a threshold."""

import lazy_loader

from rctvrp.model.version import VERSION

__version__ = VERSION

# Libraries take a while to load, so each name in `__init__.pyi` is imported at its first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
