"""An S3 server on loopback. Like a public one, it has a certificate that the venue's authority did not sign."""

import subprocess
import sys
from contextlib import closing, contextmanager

import boto3
import pytest

from deploy.manifests import BUCKET_LOGIN
from kaisho_local.children import Children
from kaisho_local.folder import DataFolder
from kaisho_local.ports import LOOPBACK, Ports, is_open


@contextmanager
def s3_server(folder):
    """Yields a client of it. Meanwhile its certificate stands in for the public authorities that an image trusts."""
    port, certificate, key = Ports().any(), str(folder / "s3.pem"), str(folder / "s3.key")
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=S3"
    names = ["-addext", f"subjectAltName=IP:{LOOPBACK}"]
    subprocess.run([*request.split(), *names, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    subprocess.run(["openssl", "rehash", folder], check=True)
    tls = ["--ssl-cert", certificate, "--ssl-key", key]
    with DataFolder(folder / "s3") as data, closing(Children(data)) as children, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SSL_CERT_DIR", str(folder))
        children.add("s3", [sys.executable, "-m", "moto.server", "--host", LOOPBACK, "--port", str(port), *tls])
        children.wait_until(lambda: is_open(f"{LOOPBACK}:{port}"), "the S3 server")
        login = {name.lower(): value for name, value in BUCKET_LOGIN.items()}
        yield boto3.client("s3", "us-east-1", endpoint_url=f"https://{LOOPBACK}:{port}", verify=certificate, **login)
