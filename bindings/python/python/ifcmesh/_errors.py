"""The exceptions. A fault in one element is none of them: it is that element's status."""


class Error(Exception):
    """A file could not be read, meshed or written. All of ifcmesh's exceptions derive from this one."""

    message: str
    """The cause, in plain words."""
    path: str | None
    """The file that it is about: the output that could not be written, or else the model."""

    def __init__(self, message: str, path: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = path

    def __str__(self) -> str:
        is_told = self.path is None or f" {self.path}" in f" {self.message}"
        return self.message if is_told else f"{self.path}: {self.message}"


class FileError(Error, OSError):
    """The system refused to read or write. `filename` is the path too, and on Unix `errno` is the system's number."""

    def __init__(self, message: str, path: str | None = None) -> None:
        super().__init__(message, path)
        self.filename = path
        self.strerror = message

    def __reduce__(self) -> tuple[object, ...]:
        # An OSError is pickled by its arguments alone.
        return type(self), (self.message, self.path), {**self.__dict__, "errno": self.errno}


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class FilePermissionError(FileError, PermissionError):
    """The file may not be read or written."""


class NotIfcError(Error, ValueError):
    """The input is not IFC in STEP text."""


class DamagedError(Error, ValueError):
    """The input is too broken to begin on."""


class LimitError(Error):
    """A limit, or the capacity of an output format, was passed."""


class OptionError(Error, ValueError, TypeError):
    """An option does not exist, or its value makes no sense."""


class NoMatchError(Error, LookupError):
    """The filters match nothing."""


class NothingToWriteError(Error):
    """The file has no body, or every one of them failed."""


class NoFrameError(Error):
    """The file does not say where the frame that was asked for lies."""


class ShapeError(Error, ValueError):
    """A shape that is built in code is not valid, or has too many triangles."""


class InternalError(Error, RuntimeError):
    """A bug in ifcmesh, which left the interpreter and all other objects unharmed. Please report it."""


# Tracebacks and pickles name the classes as users do.
for _class in list(globals().values()):
    if isinstance(_class, type):
        _class.__module__ = "ifcmesh"
