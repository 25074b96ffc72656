from .apertures import *
from .arrays import *
from .controllers import *
from .engine import *
from .figure import *
from .files import *
from .synthesis import *

__version__: str

def run_command(arguments: list[str]) -> int: ...
