"""The exceptions and the warning."""

__all__ = [
    "BeamwrightError",
    "BeamwrightWarning",
    "ControllerError",
    "InputError",
    "RestartError",
    "UnsupportedError",
]


class BeamwrightError(Exception):
    """The base of every exception that Beamwright raises."""


class InputError(BeamwrightError, ValueError):
    """A file or an argument cannot be used. The message names the place and the cause."""


class ControllerError(BeamwrightError, RuntimeError):
    """A controller did not answer or refused a command, or a check failed."""


class RestartError(ControllerError):
    """The controller restarted before a command was complete."""


class UnsupportedError(ControllerError):
    """The controller's firmware lacks a feature."""


class BeamwrightWarning(UserWarning):
    """Something to know before trusting a result."""
