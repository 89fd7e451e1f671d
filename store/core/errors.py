"""Database errors, split by whether the write may have happened."""


class StoreError(Exception):
    """The database failed. The text names the cause and holds no stored value."""


class StoreUnavailableError(StoreError):
    """Nothing was written, and nothing will be."""


class StoreUncertainError(StoreError):
    """The commit began but was not confirmed: the write may or may not stand."""


class WrongKeyError(StoreError):
    """The data was encrypted with another key."""


class NewerSchemaError(StoreError):
    """A later release has migrated this database."""


class BackupError(StoreError):
    """A backup could not be made or put back, and nothing was changed."""
