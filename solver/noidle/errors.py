"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and is fit to show to a user.

    Examples
    --------
    >>> import noidle
    >>> try:
    ...     noidle.Instance([[4, -1]])
    ... except noidle.InputError as error:
    ...     print(error)
    times[0][1] = -1 is negative
    """
