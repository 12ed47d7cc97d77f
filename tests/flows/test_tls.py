"""A fault in Dask's TLS settings is named, and not blamed on the scheduler."""

import socket
import threading

import dask.config
import pytest

from whopays import InputError
from whopays.flows.executors import cluster

from servers import free_port


def refusal(address, **settings):
    tls = {f"distributed.comm.tls.{name}": str(value) for name, value in settings.items()}
    with dask.config.set(tls), pytest.raises(InputError) as error:
        cluster._connect(address)
    return str(error.value)


def test_a_tls_address_needs_a_certificate():
    assert "needs a TLS certificate" in refusal(f"tls://127.0.0.1:{free_port()}")


def test_a_missing_or_unusable_certificate_is_named(tmp_path):
    address = f"tls://127.0.0.1:{free_port()}"
    path = tmp_path / "mine.pem"
    settings = {"ca-file": path, "client.cert": path}
    assert refusal(address, **settings).startswith(f"{path}: is not there")
    path.write_text("no certificate")
    assert "a TLS file is unusable" in refusal(address, **settings)


@pytest.mark.slow
def test_a_server_without_tls_is_told_from_an_absent_one(monkeypatch):
    from distributed import Security

    monkeypatch.setattr(cluster, "Security", lambda: security)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    security = Security.temporary()
    with socket.create_server(("127.0.0.1", 0)) as server:

        def answer_in_plain_text():
            with server.accept()[0] as connection:
                connection.recv(4096)
                connection.sendall(b"This is no TLS handshake.")

        threading.Thread(target=answer_in_plain_text, daemon=True).start()
        message = refusal(f"tls://127.0.0.1:{server.getsockname()[1]}")
    assert "no TLS connection could be made" in message
