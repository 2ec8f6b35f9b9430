"""`pickwave compile`."""


def command() -> None:
    """Compile the kernels now, so that no first run has to."""
    from ..engine.methods import warm_up

    warm_up()
