"""`pickwave compile`."""


def command() -> None:
    """Compile the kernels now, so that no first run has to."""
    from ..engine.methods.registry import warm_up

    warm_up()
