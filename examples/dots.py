#!/usr/bin/env python3
"""An app that leaves a dot under each finger. It needs only the standard library."""

import fcntl
import json
import mmap
import os
import socket
import sys

BACKGROUND = bytes([0x40, 0x20, 0x10, 0])  # blue, green, red, ignored
INK = bytes([0x30, 0xC0, 0xFF, 0])
RADIUS = 8


class Canvas:
    """A picture in sealed shared memory, whose descriptor goes with its first frame."""

    def __init__(self, width: int, height: int, scale: float) -> None:
        self.width, self.height, self.scale = width, height, scale
        memfd = os.memfd_create("dots", os.MFD_ALLOW_SEALING)
        os.ftruncate(memfd, width * height * 4)
        fcntl.fcntl(memfd, fcntl.F_ADD_SEALS, fcntl.F_SEAL_SHRINK)
        self.pixels = mmap.mmap(memfd, 0)
        self.pixels[:] = BACKGROUND * (width * height)
        self.unsent = [memfd]

    def dot(self, x: float, y: float) -> list[int]:
        """Paints a square around a point, and returns its damage."""
        x, y = int(x * self.scale), int(y * self.scale)
        left, right = (min(max(edge, 0), self.width) for edge in (x - RADIUS, x + RADIUS))
        top, bottom = (min(max(edge, 0), self.height) for edge in (y - RADIUS, y + RADIUS))
        for row in range(top * self.width, bottom * self.width, self.width):
            self.pixels[(row + left) * 4 : (row + right) * 4] = INK * (right - left)
        return [left, top, right - left, bottom - top]

    def show(self, daemon: socket.socket, dots: list[tuple[float, float]]) -> None:
        damage = [self.dot(x, y) for x, y in dots]
        frame: dict[str, object] = {"width": self.width, "height": self.height}
        if len(damage) <= 64:
            frame["damage"] = damage
        socket.send_fds(daemon, [json.dumps({"frame": frame}).encode() + b"\n"], self.unsent)
        while self.unsent:
            os.close(self.unsent.pop())


def main() -> None:
    daemon = socket.socket(socket.AF_UNIX)
    daemon.connect(os.environ.get("TOUCHCHAIN_SOCKET", "/run/touchchain/touchchain.sock"))
    hello = {"version": 1, "command": "app", "name": os.environ.get("TOUCHCHAIN_APP", "dots")}
    daemon.sendall(json.dumps(hello).encode() + b"\n")

    canvas, may_draw = None, False
    dots: list[tuple[float, float]] = []
    for line in daemon.makefile("rb"):
        match json.loads(line):
            case {"error": reason}:
                sys.exit(reason)
            case {"screen": screen}:
                canvas = Canvas(screen["width"], screen["height"], screen["scale"])
            case {"draw": _}:
                may_draw = True
            case {"input": {"hand": {"fingers": fingers}}}:
                dots += [(each["x"], each["y"]) for each in fingers if each["phase"] in ("began", "moved")]
        if canvas and may_draw and (dots or canvas.unsent):
            canvas.show(daemon, dots)
            may_draw, dots = False, []


if __name__ == "__main__":
    main()
