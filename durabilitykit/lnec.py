from .models.lnec import *  # noqa: F403
from .models.lnec import __all__, __doc__  # noqa: F401
