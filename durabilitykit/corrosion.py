from .models.corrosion import *  # noqa: F403
from .models.corrosion import __all__, __doc__  # noqa: F401
