"""Errors that the person can do something about. `handlers` turns each into a message."""


class UserError(Exception):
    pass


class NotLinkedError(UserError):
    pass


class NotAllowedError(UserError):
    pass


class OutsiderError(UserError):
    """The person belongs to another workspace."""


class DepartmentNotCoveredError(UserError):
    pass


class DirectoryNotLoadedError(UserError):
    """Secullum has not been reached since the bot was installed, so nobody is known yet."""
