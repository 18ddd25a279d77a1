"""Python stubs, generated from the .proto files as a user would."""

import atexit
import shutil
import subprocess
import sys
import tempfile

import grpc
from harness import ROOT

_folder = tempfile.TemporaryDirectory()
atexit.register(_folder.cleanup)
subprocess.run(
    ["protoc", f"--plugin=protoc-gen-grpc_python={shutil.which('grpc_python_plugin')}", f"-I{ROOT / 'proto'}",
     f"--python_out={_folder.name}", f"--grpc_python_out={_folder.name}",
     *map(str, (ROOT / "proto").rglob("*.proto"))],
    check=True)
sys.path.insert(0, _folder.name)

from nqueens.v1 import campaign_service_pb2 as campaigns
from nqueens.v1 import campaign_service_pb2_grpc as campaigns_rpc
from nqueens.v1 import problem_pb2 as problems
from nqueens.v1 import work_service_pb2 as work
from nqueens.v1 import work_service_pb2_grpc as work_rpc

GENERATED = _folder.name


def channel_to(address):
    return grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])
