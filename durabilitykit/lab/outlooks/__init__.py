"""From the cores and covers of a standing structure to its years left (docs/outlook.md).

Two things are unknown, and are kept apart: how the spots of one structure differ (scatter), and which
structure we have (ignorance). So we draw structures that fit the readings, and in each count the spots.

places.py     which cores and covers belong together, by what names.py reads in their names
cores.py      what cores in salt say together: their ageing, and a build-up
draws.py      the possible structures, and the spots of each
chloride.py   the age at which corrosion starts at each spot; likewise carbonation.py
result.py     what those ages say
"""
