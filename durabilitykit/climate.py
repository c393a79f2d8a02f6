from .models.climate import *  # noqa: F403
from .models.climate import __all__, __doc__  # noqa: F401
