"""Finite element analysis of buildings, with SAP2000's conventions.

The public names are listed in ``__init__.pyi``. Each loads on first use, so that the command line starts quickly.
"""

import pkgutil

import lazy_loader

from femcore import display

# Python started in a checkout finds this folder first; the mapped subpackages are then in the installed copy.
__path__ = pkgutil.extend_path(__path__, __name__)
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
display.plotters["table"] = lambda *arguments, **options: __getattr__("plots").table(*arguments, **options)
