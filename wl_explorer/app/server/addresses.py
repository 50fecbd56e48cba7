"""Where the server listens, and the names by which browsers may reach it."""

import ipaddress
import re
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from wl_explorer.core.errors import InputError

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
_VIRTUAL = re.compile(
    r"(?i)^(docker|br-|bridge|veth|virbr|vmnet|vbox|u?tun|tap|wg|zt)"
    r"|virtual|vmware|hyper-v|wsl|vpn|tailscale|zerotier|wireguard|bluetooth|\*"
)
_HOST_ONLY = ("0a0027", "005056c0")  # how VirtualBox's and VMware's hardware addresses start


@dataclass(frozen=True)
class Site:
    """An address to listen on, and any further origins, such as a proxy's."""

    address: str = LOOPBACK
    extra_origins: tuple[str, ...] = ()

    @property
    def private(self) -> bool:
        """Whether only this machine can connect."""
        return ipaddress.ip_address(self.address).is_loopback

    @property
    def own_host(self) -> str:
        """What a browser on this machine should open."""
        return "localhost" if self.address in (LOOPBACK, EVERYWHERE) else self.address

    def hosts(self) -> list[str]:
        """What other people should type, the likeliest first."""
        return _network_addresses() if self.address == EVERYWHERE else [self.address]

    def origins(self, port: int) -> list[str]:
        """The pages that may open a websocket."""
        names = ["localhost", LOOPBACK, *self.hosts()]
        if not self.private:
            machine = socket.gethostname().lower()
            names += [machine, f"{machine.partition('.')[0]}.local"]
        return [*dict.fromkeys(f"{name}:{port}" for name in names), *self.extra_origins]


def checked_address(text: str) -> str:
    """An IPv4 address."""
    try:
        return str(ipaddress.IPv4Address(LOOPBACK if text == "localhost" else text))
    except ValueError:
        raise InputError(
            f"--address must be this machine's IPv4 address, such as 192.168.1.20, not {text!r}."
        ) from None


def checked_origin(text: str) -> str:
    """An origin as Bokeh compares it. It reads the port that a browser leaves out as 80."""
    refusal = InputError(
        "--origin must be the host in the browser's address bar, with its port if it shows one, "
        f"such as stats.example.edu or stats.example.edu:8080, not {text!r}."
    )
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        host, port = parts.hostname, parts.port
    except ValueError:
        raise refusal from None
    if not host or not all(letter.isalnum() or letter in ".-_" for letter in host):
        raise refusal
    return f"{host}:{80 if port in (None, 443) else port}"


def _network_addresses() -> list[str]:
    import psutil

    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found: list[tuple[bool, bool, int, str]] = []
    for name, entries in psutil.net_if_addrs().items():
        hardware = [
            re.sub(r"\W", "", e.address.lower()) for e in entries if e.family == psutil.AF_LINK
        ]
        virtual = bool(_VIRTUAL.search(name)) or any(a.startswith(_HOST_ONLY) for a in hardware)
        for ip in (ipaddress.IPv4Address(e.address) for e in entries if e.family == socket.AF_INET):
            if name in up and not (ip.is_loopback or ip.is_link_local):
                # Whatever its name, a network that this machine made has it at an address in .1.
                found.append((virtual, ip.packed[-1] == 1, len(found), str(ip)))
    return [address for *_, address in sorted(found)]
