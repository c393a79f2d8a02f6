from .models.chloride import *  # noqa: F403
from .models.chloride import __all__, __doc__  # noqa: F401
