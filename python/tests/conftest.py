import signal

import dask
import pandas
import pytest
from distributed import Client, LocalCluster
from support import TABLE


@pytest.fixture(autouse=True, scope="session")
def _heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, which its children would inherit."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def table():
    return pandas.read_table(TABLE, index_col=0).copy()


@pytest.fixture(scope="module")
def client():
    """Two worker processes on loopback."""
    with (
        # The cluster gives up a killed worker that takes longer than this to start again.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "10m"}),
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client
