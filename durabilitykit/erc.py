from .models.erc import *  # noqa: F403
from .models.erc import __all__, __doc__  # noqa: F401
