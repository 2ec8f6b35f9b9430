"""What a broker and a cluster of brokers share."""


class Startable:
    """As a context manager it calls `start`, and in the end `close`, even if starting failed."""

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.close()
            raise

    def __exit__(self, *_):
        self.close()
