"""Steer, calibrate and verify phased arrays; analyse horns, apertures and reflectors.

Angles are in degrees, other quantities are in SI units, and arrays are NumPy's.
"""

from ._apertures import *
from ._arrays import *
from ._controllers import *
from ._engine import *
from ._errors import *
from ._files import *
from ._native import Figure as Figure
from ._native import __version__ as __version__
from ._record import Record as Record
from ._synthesis import *
