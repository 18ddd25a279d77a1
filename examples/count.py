#!/usr/bin/python3
"""Submits a count to a coordinator and follows it: count.py N [ADDRESS:PORT]

Generate the stubs first, as docs/reference/api.md shows.
"""

import os
import sys
from pathlib import Path

import grpc
from nqueens.v1 import campaign_service_pb2 as messages
from nqueens.v1.campaign_service_pb2_grpc import CampaignServiceStub


def credentials(address: str) -> list[tuple[str, str]]:
    """The token that your own coordinator left at its start, if it made one."""
    state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state")
    boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    file = state / "nqueens/tokens" / f"{boot}-{address}"
    return [("authorization", "Bearer " + file.read_text())] if file.exists() else []


def count(n: int, address: str) -> int:
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        service = CampaignServiceStub(channel)
        token = credentials(address)
        campaign = service.SubmitCampaign(messages.SubmitCampaignRequest(problem={"n": n}), metadata=token).campaign
        for update in service.WatchCampaign(messages.WatchCampaignRequest(id=campaign.id), metadata=token):
            campaign = update.campaign
            print(f"{campaign.progress:.1%}", file=sys.stderr)
    if campaign.state != messages.CAMPAIGN_STATE_DONE:
        sys.exit(f"campaign {campaign.id} ended without an answer. {campaign.failure}")
    return int(campaign.count)


if __name__ == "__main__":
    print(count(int(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else "127.0.0.1:7468"))
