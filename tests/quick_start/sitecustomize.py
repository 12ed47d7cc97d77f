"""Every Python that a test starts runs this first, and then spends less time looking for garbage.

That takes a second or two off each of Prefect's and Dask's commands.
"""

import atexit
import gc

gc.set_threshold(20_000)
atexit.register(gc.freeze)
