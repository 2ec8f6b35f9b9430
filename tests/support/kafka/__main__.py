"""`make kafka`: a throwaway Apache Kafka on 127.0.0.1:19092, until Ctrl-C."""

import argparse
import signal
import sys
from contextlib import suppress

from .container import new_broker
from .maven import Unavailable


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=19092)
    port = parser.parse_args().port
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt), new_broker(port, heap_mb=1024) as broker:
            print(
                f"Apache Kafka is ready on {broker.address}. Ctrl-C stops it and drops its data.", flush=True
            )
            broker.wait()
            sys.exit("error: Kafka stopped by itself")
    except (Unavailable, RuntimeError) as error:
        sys.exit(f"error: {error}")


main()
