from core import moved as moved

__version__ = "0.1.0"
