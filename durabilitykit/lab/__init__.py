"""From a laboratory's files to the inputs of a model, or to a structure's years left."""

from .fits.ageing import fit_ageing
from .fits.carbonation import fit_carbonation
from .fits.chloride import fit_chloride_profile
from .fits.cover import fit_cover
from .fits.pooling import pooled_inputs
from .migration import migration_coefficient
from .outlooks.carbonation import carbonation_outlook
from .outlooks.chloride import chloride_outlook
from .readers import read_carbonation, read_chloride_profile, read_cover
from .saving import save_table
from .units import percent_of_cement

__all__ = [
    "carbonation_outlook",
    "chloride_outlook",
    "fit_ageing",
    "fit_carbonation",
    "fit_chloride_profile",
    "fit_cover",
    "migration_coefficient",
    "percent_of_cement",
    "pooled_inputs",
    "read_carbonation",
    "read_chloride_profile",
    "read_cover",
    "save_table",
]
