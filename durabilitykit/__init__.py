"""The service life of reinforced concrete: published models, and the reliability methods to run them.

The public interface is the names in `__init__.pyi`, and those in the `__all__` of each module named there.
Each is imported when it is first used.
"""

import lazy_loader

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("display")  # `import *` must not hide IPython's function of that name
__all__.remove("models")  # only a second path to the modules
