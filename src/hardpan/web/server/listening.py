"""The server's sockets, and the address at which a browser on this machine finds them."""

import ipaddress
import socket
from contextlib import ExitStack, suppress
from typing import Any

from hardpan.core.errors import HardpanError

_EVERYWHERE = ("::", "*")


def plain_host(host: str) -> str:
    """An IPv6 address in its shortest form, with no brackets."""
    with suppress(ValueError):
        return str(ipaddress.ip_address(host.removeprefix("[").removesuffix("]")))
    return host


def link_to(host: str, port: int) -> str:
    name = "127.0.0.1" if host in ("0.0.0.0", *_EVERYWHERE) else host
    return f"http://[{name.replace('%', '%25')}]:{port}" if ":" in name else f"http://{name}:{port}"


def _addresses(host: str) -> list[tuple[int, Any]]:
    if host in _EVERYWHERE:
        has_ipv6 = host == "::" or socket.has_dualstack_ipv6()
        return _addresses("0.0.0.0") + [(socket.AF_INET6, ("::", 0))] * has_ipv6
    name = "127.0.0.1" if host == "localhost" else host
    found = socket.getaddrinfo(name, 0, type=socket.SOCK_STREAM)
    return list(dict.fromkeys((family, address) for family, *_, address in found))


def claim(listener: socket.socket) -> None:
    """On Windows SO_REUSEADDR, which waitress would set, lets a second server take the port."""
    option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener.setsockopt(socket.SOL_SOCKET, option, 1)


def listen(host: str, port: int) -> list[socket.socket]:
    """One for each of the host's addresses, all on one port."""
    listeners = []
    try:
        with ExitStack() as unless_all_bind:
            for family, address in _addresses(host):
                listener = unless_all_bind.enter_context(socket.socket(family))
                claim(listener)
                if family == socket.AF_INET6:
                    listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
                listener.bind((address[0], port, *address[2:]))
                listener.listen()
                listeners.append(listener)
                port = listener.getsockname()[1]
            unless_all_bind.pop_all()
    except (OSError, ValueError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        raise HardpanError(
            f"cannot listen on {host}, port {port}: {cause}. Try another --port or --host."
        ) from None
    return listeners
