"""The pieces that a script can use alone."""

from .design import TDY2007Design as TDY2007Design
from .factors import base_shear_coefficient as base_shear_coefficient
from .factors import behaviour_factor as behaviour_factor
from .factors import equivalent_load_height as equivalent_load_height
from .procedure import gravity_sums as gravity_sums
