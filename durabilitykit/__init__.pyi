# The public names, for type checkers and for `__init__.py`. "as" is how a stub exports a name.
from . import chloride as chloride
from . import climate as climate
from . import corrosion as corrosion
from . import datasets as datasets
from . import display as display
from . import erc as erc
from . import eurocode as eurocode
from . import fib as fib
from . import lab as lab
from . import lnec as lnec
from . import models as models
from .reliability.correlation import correlate as correlate
from .reliability.design import design_life as design_life
from .reliability.design import required_value as required_value
from .reliability.evidence import failed as failed
from .reliability.evidence import measured as measured
from .reliability.evidence import survived as survived
from .reliability.first_order import form as form
from .reliability.importance import importance_sampling as importance_sampling
from .reliability.sampling import monte_carlo as monte_carlo
from .reliability.sampling import sample as sample
from .reliability.second_order import sorm as sorm
from .reliability.sensitivity import sobol as sobol
from .reliability.updating import update as update
from .reliability.variables import Beta as Beta
from .reliability.variables import Empirical as Empirical
from .reliability.variables import LogNormal as LogNormal
from .reliability.variables import Normal as Normal

__version__: str
