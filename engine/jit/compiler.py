"""A process that compiles kernels into the cache. Its arguments name them, as `module:function`.

Several such processes get the same list. Each takes the next kernel that no other has locked.
"""

import gc
import sys
from importlib import import_module

if __name__ == "__main__":
    gc.disable()  # The process is short-lived, and collecting would only slow it.
    for name in sys.argv[1:]:
        module, _, function = name.partition(":")
        kernel = getattr(import_module(module), function)
        with kernel.entry.lock(wait=False) as free:
            if free and kernel.entry.read() is None:
                kernel.compile()
