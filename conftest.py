"""What every run of pytest needs, so that `pytest --nbval notebooks/` works as it is typed.

The notebooks take turns in one kernel of this Python, each with no names left from the one before,
because starting a kernel and importing the libraries takes about as long as a notebook does.
"""

import os
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import nbval.plugin
from nbval.kernel import RunningKernel

from pdlib.paper.fingerprint import IN_OUTPUTS


class SharedKernel(RunningKernel):
    def tell(self, code):
        self.await_reply(self.execute_cell_input(code), timeout=120)

    def stop(self):
        self.tell("get_ipython().reset(); __import__('matplotlib').rc_file_defaults()")


def pytest_configure(config):
    os.environ["TQDM_DISABLE"] = "1"
    if not hasattr(config, "workerinput"):  # the workers of xdist inherit it
        store = TemporaryDirectory()  # so that nothing old can stand in for a changed rule
        config.add_cleanup(store.cleanup)
        os.environ["PDLIB_STORE"] = store.name

    options = config.option
    options.nbval_current_env = not options.nbval_kernel_name
    if not options.nbval_sanitize_with:
        options.nbval_sanitize_with = Path(__file__).with_name("tests") / "nbval.cfg"

    @cache
    def start(*arguments, **keywords):
        kernel = SharedKernel(*arguments, **keywords)
        kernel.tell(IN_OUTPUTS)  # as `make notebooks` did, so that a wrong picture is noticed
        config.add_cleanup(lambda: RunningKernel.stop(kernel))
        return kernel

    nbval.plugin.RunningKernel = start
